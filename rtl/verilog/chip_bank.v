// A bank of a tile, which its array and the lanes share. The compiler keeps their accesses apart.
module chip_bank #(
    parameter WORDS    = 32,
    parameter IS_ULTRA = 0,
    parameter BITS     = WORDS > 1 ? $clog2(WORDS) : 1
) (
    input  wire            clk,
    input  wire            next_enable,
    input  wire            array_reads,
    input  wire [BITS-1:0] array_read_address,
    input  wire            array_writes,
    input  wire [BITS-1:0] array_write_address,
    input  wire [    63:0] array_word,
    input  wire [BITS-1:0] lane_read_address,
    input  wire            lane_writes,
    input  wire [BITS-1:0] lane_write_address,
    input  wire [    63:0] lane_word,
    output wire [    63:0] word_4
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  // While the chip waits, a write is repeated, which does no harm.
  reg [BITS-1:0] read_address, write_address;
  reg [63:0] written;
  reg writes;
  always @(posedge clk)
    if (enable) begin
      read_address <= array_reads ? array_read_address : lane_read_address;
      {write_address, written} <= array_writes ? {array_write_address, array_word} : {lane_write_address, lane_word};
      writes <= array_writes || lane_writes;
    end
  deep_memory #(.DEPTH(WORDS), .IS_ULTRA(IS_ULTRA)) memory (
      .clk(clk), .enable(enable), .read_address(read_address), .word_3(word_4),
      .writes(writes), .write_address(write_address), .write_data(written));
endmodule
