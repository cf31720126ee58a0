// Shifts left until the top bit is one, but by no more than `limit` places. Latency 3.
// Each stage settles one base-4 digit of the distance, so each bit of a stage is one 4:1 multiplexer.
// WIDTH is 49 to 64.
module fp_normalize #(
    parameter WIDTH = 53
) (
    input  wire             clk,
    input  wire             enable,
    input  wire [WIDTH-1:0] value,
    input  wire [      5:0] limit,
    output reg  [WIDTH-1:0] normalized,
    output wire [      5:0] distance
);
  localparam TOP = WIDTH - 1;

  // How many of three groups of bits to shift out: those before the first that holds a one.
  function [1:0] groups_to_skip(input first, input second, input third, input [1:0] most);
    groups_to_skip = first || most == 2'd0 ? 2'd0
                   : second || most == 2'd1 ? 2'd1
                   : third || most == 2'd2 ? 2'd2 : 2'd3;
  endfunction

  (* shreg_extract = "no" *) reg [5:0] distance_3;
  reg [TOP:0] value_1, value_2;
  reg [5:4] distance_1;
  reg [5:2] distance_2;
  reg [3:0] limit_1;
  reg [1:0] limit_2;

  wire [1:0] sixteens = groups_to_skip(|value[TOP-:16], |value[TOP-16-:16], |value[TOP-32-:16], limit[5:4]);
  wire [1:0] fours = groups_to_skip(|value_1[TOP-:4], |value_1[TOP-4-:4], |value_1[TOP-8-:4], limit_1[3:2]);
  wire [1:0] ones = groups_to_skip(value_2[TOP], value_2[TOP-1], value_2[TOP-2], limit_2);

  // Once a digit falls short of the limit's digit, the lower digits are free.
  always @(posedge clk)
    if (enable) begin
      value_1    <= value << {sixteens, 4'd0};
      distance_1 <= sixteens;
      limit_1    <= limit[3:0] | {4{sixteens != limit[5:4]}};

      value_2    <= value_1 << {fours, 2'd0};
      distance_2 <= {distance_1, fours};
      limit_2    <= limit_1[1:0] | {2{fours != limit_1[3:2]}};

      normalized <= value_2 << ones;
      distance_3 <= {distance_2, ones};
    end
  assign distance = distance_3;
endmodule
