// Stops the whole chip but its mesh while a stream from DRAM runs low. The chip is disabled 2 * LINKS + 2 cycles after
// a stream is not ready, so no path is longer than a link.
module chip_enable #(
    parameter STREAMS = 1,
    parameter LINKS   = 1
) (
    input  wire               clk,
    input  wire               reset,
    input  wire [STREAMS-1:0] ready,
    output reg                goes    // each unit takes it through its own link, and then as its `next_enable`
);
  wire [STREAMS-1:0] arrived;
  wire_registers #(.WIDTH(STREAMS), .CYCLES(LINKS)) link (.clk(clk), .enable(1'b1), .in(ready), .out(arrived));
  always @(posedge clk) goes <= reset || &arrived;
endmodule
