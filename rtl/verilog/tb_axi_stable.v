// For test benches: an AXI4 channel shows nothing unknown, and keeps what it offers until that is taken.
module tb_axi_stable #(
    parameter NAME  = "AR",
    parameter WIDTH = 1
) (
    input wire             clk,
    input wire             reset,
    input wire             valid,
    input wire             ready,
    input wire [WIDTH-1:0] payload
);
  reg waits = 0;
  reg [WIDTH-1:0] offered;
  always @(posedge clk) begin
    if (!reset) begin
      if (^{valid, ready} === 1'bx || valid && ^payload === 1'bx) $fatal(1, "AXI4: %0s is unknown", NAME);
      if (waits && (!valid || payload != offered)) $fatal(1, "AXI4: %0s changed while it waited", NAME);
    end
    {waits, offered} <= {!reset && valid && !ready, payload};
  end
endmodule
