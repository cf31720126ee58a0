// A memory of any depth, with one write port and one read port. A word appears three enabled cycles after its address.
// It is cut into blocks whose outputs are registered before they are chosen among, so depth adds next to no delay.
module deep_memory #(
    parameter WIDTH        = 64,
    parameter DEPTH        = 32,
    parameter IS_ULTRA     = 0,   // 1 asks for UltraRAM, which has no first contents
    parameter PRELOAD      = 0,   // whether hexadecimal files give them: IMAGE.hex, or IMAGE_0000.hex and so on by block
    parameter IMAGE        = "",
    parameter ADDRESS_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  wire                    clk,
    input  wire                    enable,        // of the read port
    input  wire [ADDRESS_BITS-1:0] read_address,
    output reg  [       WIDTH-1:0] word_3,
    input  wire                    writes,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_data
);
  // As deep as an UltraRAM.
  localparam BLOCK_BITS = 12, BLOCK_WORDS = 1 << BLOCK_BITS;
  localparam BLOCKS = (DEPTH + BLOCK_WORDS - 1) / BLOCK_WORDS;
  localparam NUMBER_BITS = BLOCKS > 1 ? ADDRESS_BITS - BLOCK_BITS : 1;

  wire [NUMBER_BITS-1:0] read_block = BLOCKS > 1 ? read_address[ADDRESS_BITS-1-:NUMBER_BITS] : {NUMBER_BITS{1'b0}};
  wire [NUMBER_BITS-1:0] write_block = BLOCKS > 1 ? write_address[ADDRESS_BITS-1-:NUMBER_BITS] : {NUMBER_BITS{1'b0}};
  reg [NUMBER_BITS-1:0] block_1, block_2;
  wire [WIDTH-1:0] words_2[0:(1<<NUMBER_BITS)-1];

  genvar block;
  generate
    for (block = 0; block < 1 << NUMBER_BITS; block = block + 1) begin : blocks
      if (block < BLOCKS) begin : present
        localparam WORDS = block < BLOCKS - 1 ? BLOCK_WORDS : DEPTH - block * BLOCK_WORDS;
        localparam BITS = WORDS > 1 ? $clog2(WORDS) : 1;
        reg [WIDTH-1:0] word_1, word_2;
        wire is_written = writes && write_block == block;
        // Nothing reads a word in the cycle that it is written.
        if (IS_ULTRA != 0) begin : ultra
          (* no_rw_check, ram_style = "ultra" *) reg [WIDTH-1:0] words[0:WORDS-1];
          always @(posedge clk) begin
            if (is_written) words[write_address[BITS-1:0]] <= write_data;
            if (enable) word_1 <= words[read_address[BITS-1:0]];
          end
        end else begin : plain
          (* no_rw_check *) reg [WIDTH-1:0] words[0:WORDS-1];
          if (PRELOAD != 0 && BLOCKS == 1) begin : whole
            initial $readmemh({IMAGE, ".hex"}, words);
          end else if (PRELOAD != 0) begin : part
            localparam [31:0] DIGITS = "0000" + ((block / 1000) << 24) + ((block / 100 % 10) << 16) + ((block / 10 % 10) << 8) + block % 10;
            initial $readmemh({IMAGE, "_", DIGITS, ".hex"}, words);
          end
          always @(posedge clk) begin
            if (is_written) words[write_address[BITS-1:0]] <= write_data;
            if (enable) word_1 <= words[read_address[BITS-1:0]];
          end
        end
        always @(posedge clk) if (enable) word_2 <= word_1;
        assign words_2[block] = word_2;
      end else begin : absent
        // A copy of the block that half the number names costs the multiplexer nothing.
        assign words_2[block] = blocks[block-(1<<(NUMBER_BITS-1))].present.word_2;
      end
    end
  endgenerate

  always @(posedge clk) if (enable) {block_1, block_2, word_3} <= {read_block, block_1, words_2[block_2]};
endmodule
