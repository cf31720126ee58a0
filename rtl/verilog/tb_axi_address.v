// For test benches: the rules of an AXI4 address channel, for full-width INCR bursts into a memory of BYTES from `base`.
module tb_axi_address #(
    parameter        NAME    = "AR",
    parameter        BITS    = 512,
    parameter        ID_BITS = 6,
    parameter [63:0] BYTES   = 4096
) (
    input wire               clk,
    input wire               reset,
    input wire [       63:0] base,
    input wire               valid,
    input wire               ready,
    input wire [ID_BITS-1:0] id,
    input wire [       63:0] address,
    input wire [        7:0] length,
    input wire [        2:0] size,
    input wire [        1:0] burst
);
  localparam SIZE = $clog2(BITS / 8);

  tb_axi_stable #(.NAME(NAME), .WIDTH(ID_BITS + 77)) stable (
      .clk(clk), .reset(reset), .valid(valid), .ready(ready), .payload({id, address, length, size, burst}));

  wire [63:0] last = address + ({56'd0, length} << SIZE);
  always @(posedge clk)
    if (!reset && valid) begin
      if (burst != 2'b01) $fatal(1, "AXI4: %0s burst is not INCR", NAME);
      if (size != SIZE[2:0]) $fatal(1, "AXI4: %0s size is not the bus's width", NAME);
      if (address[SIZE-1:0] != 0) $fatal(1, "AXI4: %0s address %h is not aligned", NAME, address);
      if (last[63:12] != address[63:12]) $fatal(1, "AXI4: %0s burst at %h crosses 4 KB", NAME, address);
      if (address < base || last - base >= BYTES) $fatal(1, "AXI4: %0s burst at %h is out of range", NAME, address);
    end
endmodule
