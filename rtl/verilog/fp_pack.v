// The tail of the multiplier, the divider and exp: shift right, round and assemble. Latency 3.
// `value >> distance` must have 2 integer and 53 fraction bits, and be below 1 only if `exponent` is 1 or it is 0.
module fp_pack #(
    parameter WIDTH         = 55,
    parameter DISTANCE_BITS = 6
) (
    input  wire                     clk,
    input  wire                     enable,
    input  wire                     sign,
    input  wire [             11:0] exponent,  // biased, of the lower integer bit
    input  wire [        WIDTH-1:0] value,
    input  wire                     inexact,   // whether anything nonzero lies below `value`
    input  wire [DISTANCE_BITS-1:0] distance,
    input  wire                     infinite,
    input  wire                     nan,
    output wire [             63:0] result
);
  localparam COARSE_WIDTH = WIDTH < 55 + 15 ? WIDTH : 55 + 15;

  // Stage 1: shift by a multiple of 16.
  wire [COARSE_WIDTH-1:0] coarse;
  wire coarse_lost;
  fp_shift_right #(.WIDTH(WIDTH), .KEPT(COARSE_WIDTH), .DISTANCE_BITS(DISTANCE_BITS)) coarse_shift (
      .value(value), .distance({distance[DISTANCE_BITS-1:4], 4'd0}), .shifted(coarse), .lost(coarse_lost));

  reg [COARSE_WIDTH-1:0] value_1;
  reg [3:0] distance_1;
  reg [11:0] exponent_1;
  reg sticky_1;
  always @(posedge clk)
    if (enable) begin
      value_1    <= coarse;
      distance_1 <= distance[3:0];
      exponent_1 <= exponent;
      sticky_1   <= inexact | coarse_lost;
    end

  // Stage 2: shift by the rest, and halve a value of 2 or more.
  wire [54:0] fine;
  wire fine_lost;
  fp_shift_right #(.WIDTH(COARSE_WIDTH), .KEPT(55), .DISTANCE_BITS(4)) fine_shift (
      .value(value_1), .distance(distance_1), .shifted(fine), .lost(fine_lost));

  wire halve = fine[54];
  reg [53:0] value_2;
  reg [11:0] exponent_2;
  reg sticky_2;
  always @(posedge clk)
    if (enable) begin
      value_2    <= halve ? fine[54:1] : fine[53:0];
      exponent_2 <= exponent_1 + {11'd0, halve};
      sticky_2   <= sticky_1 | fine_lost | (halve & fine[0]);
    end

  // Stage 3: round.
  wire sign_2, infinite_2, nan_2;
  delay_line #(.WIDTH(3), .CYCLES(2)) flags (
      .clk(clk), .enable(enable), .in({sign, infinite, nan}), .out({sign_2, infinite_2, nan_2}));
  fp_round round (
      .clk(clk), .enable(enable), .sign(sign_2), .exponent(exponent_2), .significand(value_2[53:1]),
      .guard(value_2[0]), .sticky(sticky_2), .infinite(infinite_2), .nan(nan_2), .result(result));
endmodule
