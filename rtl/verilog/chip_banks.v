// A tile's banks, and the way from them to its stream ports. Bank b is on input port b mod INPUTS and output port
// b mod OUTPUTS. Input port 0 also takes the scalars, and the last one the spool.
module chip_banks #(
    parameter BANKS        = 2,
    parameter WORDS        = 32,
    parameter IS_ULTRA     = 0,
    parameter INPUTS       = 2,
    parameter OUTPUTS      = 1,
    parameter HAS_SPOOL    = 0,
    parameter REACH_BITS   = 2,
    parameter ADDRESS_BITS = 10,
    parameter LANE_BITS    = 10,  // of a lane's address
    parameter ACCESS_BITS  = ADDRESS_BITS + REACH_BITS + 1
) (
    input  wire                           clk,
    input  wire                           next_enable,
    // The array. A word reaches its port five ticks after its access, and is written with its access.
    input  wire [ ACCESS_BITS*INPUTS-1:0] reads,
    output reg  [          64*INPUTS-1:0] in_words,
    input  wire [ACCESS_BITS*OUTPUTS-1:0] writes,
    input  wire [         64*OUTPUTS-1:0] out_words,
    input  wire [                   63:0] scalar_4,
    input  wire [                   63:0] spooled_4,
    // The lanes' junction.
    input  wire [    LANE_BITS*BANKS-1:0] node_read_words,
    input  wire [              BANKS-1:0] node_writes,
    input  wire [    LANE_BITS*BANKS-1:0] node_write_words,
    input  wire [           64*BANKS-1:0] node_values,
    output wire [           64*BANKS-1:0] node_answers
);
  localparam BITS = WORDS > 1 ? $clog2(WORDS) : 1;
  localparam FIRST_BANK = 2;
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  wire unused_bits = &{reads, writes, out_words, node_read_words, node_write_words};

  genvar bank, port;
  generate
    for (bank = 0; bank < BANKS; bank = bank + 1) begin : banks
      localparam READ_REACH = FIRST_BANK + bank / INPUTS, WRITE_REACH = FIRST_BANK + bank / OUTPUTS;
      localparam READ = ACCESS_BITS * (bank % INPUTS), WRITE = ACCESS_BITS * (bank % OUTPUTS);
      chip_bank #(.WORDS(WORDS), .IS_ULTRA(IS_ULTRA)) memory (
          .clk(clk), .next_enable(next_enable),
          .array_reads(reads[READ+ADDRESS_BITS+:REACH_BITS+1] == {1'b1, READ_REACH[REACH_BITS-1:0]}),
          .array_read_address(reads[READ+:BITS]),
          .array_writes(writes[WRITE+ADDRESS_BITS+:REACH_BITS+1] == {1'b1, WRITE_REACH[REACH_BITS-1:0]}),
          .array_write_address(writes[WRITE+:BITS]), .array_word(out_words[64*(bank%OUTPUTS)+:64]),
          .lane_read_address(node_read_words[LANE_BITS*bank+:BITS]), .lane_writes(node_writes[bank]),
          .lane_write_address(node_write_words[LANE_BITS*bank+:BITS]), .lane_word(node_values[64*bank+:64]),
          .word_4(node_answers[64*bank+:64]));
    end

    for (port = 0; port < INPUTS; port = port + 1) begin : ports
      wire is_active_3;
      wire [REACH_BITS-1:0] reach_3;
      delay_line #(.WIDTH(REACH_BITS + 1), .CYCLES(3)) delay (
          .clk(clk), .enable(enable), .in(reads[ACCESS_BITS*port+ADDRESS_BITS+:REACH_BITS+1]), .out({is_active_3, reach_3}));
      reg is_active_4;
      reg [REACH_BITS-1:0] reach_4;
      reg [63:0] chosen;
      integer other;
      always @* begin
        chosen = port < BANKS ? node_answers[64*(port%BANKS)+:64] : 64'd0;
        for (other = 1; port + other * INPUTS < BANKS; other = other + 1)
          if (reach_4 == FIRST_BANK[REACH_BITS-1:0] + other[REACH_BITS-1:0]) chosen = node_answers[64*(port+other*INPUTS)+:64];
        if (port == 0 && reach_4 == 0) chosen = scalar_4;
        if (port == INPUTS - 1 && HAS_SPOOL != 0 && reach_4 == 1) chosen = spooled_4;
      end
      always @(posedge clk)
        if (enable) {is_active_4, reach_4, in_words[64*port+:64]} <= {is_active_3, reach_3, is_active_4 ? chosen : 64'd0};
    end
  endgenerate
endmodule
