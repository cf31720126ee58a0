// Takes a word toward many PEs in two cycles. Each branch has a register of its own, and serves a few of them.
module mesh_fan_out #(
    parameter WIDTH    = 1,
    parameter BRANCHES = 1
) (
    input  wire                      clk,
    input  wire [         WIDTH-1:0] in,
    output wire [BRANCHES*WIDTH-1:0] out
);
  wire [WIDTH-1:0] root;
  local_register #(.WIDTH(WIDTH)) root_register (.clk(clk), .enable(1'b1), .in(in), .out(root));

  genvar branch;
  generate
    for (branch = 0; branch < BRANCHES; branch = branch + 1) begin : branches
      local_register #(.WIDTH(WIDTH)) copy (.clk(clk), .enable(1'b1), .in(root), .out(out[WIDTH*branch+:WIDTH]));
    end
  endgenerate
endmodule
