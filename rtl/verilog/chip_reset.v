// Draws the host's reset out until the pipelines, which have none, have run empty.
module chip_reset #(
    parameter CYCLES = 256
) (
    input  wire clk,
    input  wire aresetn,
    output reg  reset
);
  localparam BITS = $clog2(CYCLES + 1);
  reg [BITS-1:0] left;
  always @(posedge clk)
    if (!aresetn) {reset, left} <= {1'b1, CYCLES[BITS-1:0]};
    else if (reset) {reset, left} <= {left != 0, left - 1'b1};
endmodule
