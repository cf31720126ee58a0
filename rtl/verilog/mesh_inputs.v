// A PE's inputs, in one copy. They arrive in the order of their words, so a count tells which are there.
// It follows the one word that an instruction may read, from its address (_1) to the operand registers (_5).
module mesh_inputs #(
    parameter WORDS     = 512,
    parameter IS_ULTRA  = 0,
    parameter WORD_BITS = WORDS > 1 ? $clog2(WORDS) : 1
) (
    input  wire                 clk,
    input  wire                 clear,
    input  wire                 restart,
    input  wire                 advance,
    input  wire [         23:0] awaited,       // in each run; with none, all words are present
    output reg                  awaiting,
    input  wire                 writes,
    input  wire [WORD_BITS-1:0] written_word,
    input  wire [         63:0] written_value,
    input  wire [WORD_BITS-1:0] word_1,
    output wire [         63:0] value_4,
    output reg                  present_4,     // as it was when the memory was read
    output wire [          5:2] hits           // by stage: its word is being written
);
  deep_memory #(.WIDTH(64), .DEPTH(WORDS), .IS_ULTRA(IS_ULTRA)) memory (
      .clk(clk), .enable(advance), .read_address(word_1), .word_3(value_4),
      .writes(writes), .write_address(written_word), .write_data(written_value));

  reg [WORD_BITS-1:0] count, last_word;
  always @(posedge clk) begin
    last_word <= awaited[WORD_BITS-1:0] - 1'b1;
    if (clear) {count, awaiting} <= {{WORD_BITS{1'b0}}, restart && awaited != 0};
    else if (writes && awaiting) {count, awaiting} <= {count + 1'b1, count != last_word};
  end

  // The word of stage 1 settles late, so it is held against the count a stage further on.
  reg [WORD_BITS-1:0] word_2, word_3, word_4, word_5, count_2;
  reg awaiting_2, present_3;
  always @(posedge clk)
    if (advance) begin
      {word_2, word_3, word_4, word_5} <= {word_1, word_2, word_3, word_4};
      {count_2, awaiting_2, present_3, present_4} <= {count, awaiting, !awaiting_2 || word_2 < count_2, present_3};
    end
  mesh_match #(.BITS(WORD_BITS)) match[5:2] (
      .writes(writes), .written(written_word), .word({word_5, word_4, word_3, word_2}), .hit(hits));
endmodule
