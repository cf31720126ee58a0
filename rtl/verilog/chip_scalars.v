// The registers of the control program, which both arrays and the lanes reach. Each is held as its key, so that raising
// one is a comparison of whole numbers. The first FINDINGS can be raised, and the next picks the successor of a state.
module chip_scalars #(
    parameter WORDS    = 128,
    parameter FINDINGS = 8,
    parameter BITS     = $clog2(WORDS)
) (
    input  wire                clk,
    input  wire                next_enable,
    // The two arrays, each with a part of these. Only one runs at a time.
    input  wire [         1:0] array_reads,
    input  wire [  2*BITS-1:0] array_read_addresses,
    input  wire [         1:0] array_writes,
    input  wire [         1:0] array_raises,
    input  wire [  2*BITS-1:0] array_write_addresses,
    input  wire [       127:0] array_keys,
    // The lanes.
    input  wire [    BITS-1:0] lane_read_address,
    input  wire                lane_writes,
    input  wire [    BITS-1:0] lane_write_address,
    input  wire [        63:0] lane_word,
    output reg  [        63:0] word_4,
    // The sequencer.
    input  wire                clears_branch,
    output reg  [        15:0] branch
);
  localparam FINDING_BITS = $clog2(FINDINGS);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  reg [BITS-1:0] read_address, write_address;
  reg [63:0] key;
  reg writes, raises;
  always @(posedge clk)
    if (enable) begin
      read_address <= array_reads[0] ? array_read_addresses[0+:BITS] : array_reads[1] ? array_read_addresses[BITS+:BITS] : lane_read_address;
      writes <= |array_writes || lane_writes;
      {raises, write_address, key} <=
          array_writes[0] ? {array_raises[0], array_write_addresses[0+:BITS], array_keys[63:0]} :
          array_writes[1] ? {array_raises[1], array_write_addresses[BITS+:BITS], array_keys[127:64]} :
          {1'b0, lane_write_address, !lane_word[63], lane_word[62:0] ^ {63{lane_word[63]}}};
    end

  wire [63:0] findings[0:FINDINGS-1];
  genvar index;
  generate
    for (index = 0; index < FINDINGS; index = index + 1) begin : raised
      reg [63:0] held;
      wire is_mine = enable && writes && write_address == index;
      always @(posedge clk) if (is_mine && (!raises || key > held)) held <= key;
      assign findings[index] = held;
    end
  endgenerate

  wire [63:0] plain_2;
  reg [63:0] finding_2, key_3;
  reg is_finding_2;
  program_memory #(.WIDTH(64), .DEPTH(WORDS)) plain (
      .clk(clk), .enable(enable), .address(read_address), .word(plain_2), .load(writes), .load_address(write_address), .load_data(key));
  always @(posedge clk)
    if (enable) begin
      {is_finding_2, finding_2} <= {read_address[BITS-1:FINDING_BITS] == 0, findings[read_address[FINDING_BITS-1:0]]};
      key_3 <= is_finding_2 ? finding_2 : plain_2;
      word_4 <= {!key_3[63], key_3[62:0] ^ {63{!key_3[63]}}};
    end

  // The exponent fields 1023 to 1038 stand for 2^0 to 2^15, and differ in their low four bits. Zero has the field 0.
  wire [3:0] shift = 4'd14 - key[55:52];
  always @(posedge clk)
    if (enable && clears_branch) branch <= 16'd0;
    else if (enable && writes && write_address == FINDINGS) branch <= key[62:61] == 0 ? 16'd0 : {1'b1, key[51:37]} >> shift;
endmodule
