// Pads a floating-point unit to its machine's latency. A first stage of flip-flops keeps the unit's own last register
// out of the shift register, whose input is slow.
module unit_padding #(
    parameter CYCLES = 0
) (
    input  wire        clk,
    input  wire        enable,
    input  wire [63:0] in,
    output wire [63:0] out
);
  localparam HELD = CYCLES > 0 ? 1 : 0;
  wire [63:0] held;
  delay_line #(.WIDTH(64), .CYCLES(HELD)) holding (.clk(clk), .enable(enable), .in(in), .out(held));
  delay_line #(.WIDTH(64), .CYCLES(CYCLES - HELD)) shifting (.clk(clk), .enable(enable), .in(held), .out(out));
endmodule
