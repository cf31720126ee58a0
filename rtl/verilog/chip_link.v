// The registers between two units of the chip, which a placer can spread along the way.
module chip_link #(
    parameter WIDTH  = 1,
    parameter CYCLES = 1
) (
    input  wire             clk,
    input  wire             next_enable,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  wire_registers #(.WIDTH(WIDTH), .CYCLES(CYCLES)) stages (.clk(clk), .enable(enable), .in(in), .out(out));
endmodule
