// The data path of an output port. The tree takes one more step after the port stalls, so the port keeps a copy.
module stream_output (
    input  wire        clk,
    input  wire        next_enable,
    input  wire        due,
    input  wire [63:0] from_tree,
    output wire [63:0] data
);
  wire core_enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(core_enable));

  reg [63:0] kept;
  always @(posedge clk) if (core_enable) kept <= from_tree;
  assign data = !due ? 64'd0 : core_enable ? from_tree : kept;
endmodule
