// A node of the arbiter's tree. It notes which inputs wait, serves them from the lowest up, and only then looks again.
// So nothing starves, and nothing is remembered once all are served. It passes one entry in two cycles.
module dram_merge #(
    parameter INPUTS = 4,  // from 1 to 4
    parameter WIDTH  = 32
) (
    input  wire                    clk,
    input  wire                    reset,
    input  wire [      INPUTS-1:0] in_valid,
    output wire [      INPUTS-1:0] in_ready,
    input  wire [INPUTS*WIDTH-1:0] in,
    output reg                     out_valid,
    input  wire                    out_ready,
    output reg  [       WIDTH-1:0] out
);
  reg [INPUTS-1:0] round;
  wire [INPUTS-1:0] waiting = round != 0 ? round : in_valid;
  wire [1:0] lowest = waiting[0] ? 2'd0 : waiting[1%INPUTS] ? 2'd1 : waiting[2%INPUTS] ? 2'd2 : 2'd3;

  wire [WIDTH-1:0] entries[0:3];
  genvar at;
  generate
    for (at = 0; at < 4; at = at + 1) begin : inputs
      assign entries[at] = in[(at<INPUTS?at : INPUTS-1)*WIDTH+:WIDTH];
      if (at < INPUTS) assign in_ready[at] = !out_valid && waiting[at] && lowest == at;
    end
  endgenerate

  always @(posedge clk) begin
    if (!out_valid) {round, out} <= {waiting & ~in_ready, entries[lowest]};
    out_valid <= out_valid ? !out_ready : waiting != 0;
    if (reset) {round, out_valid} <= 0;
  end
endmodule
