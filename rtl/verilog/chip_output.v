// The queue of time points. The lanes write a point into one half of its memory while the other half leaves, and a state
// starts only when a half is free.
module chip_output #(
    parameter POINT_WORDS = 32,
    parameter BITS        = POINT_WORDS > 1 ? $clog2(POINT_WORDS) : 1
) (
    input  wire            clk,
    input  wire            reset,
    input  wire            writes,
    input  wire [BITS-1:0] write_address,
    input  wire [    63:0] value,
    input  wire            commits,       // the half that was written holds a point of `words`
    input  wire [  BITS:0] words,
    output reg             queue_has_room,
    output wire            queue_has_words,
    output reg  [  BITS:0] queue_length,
    output wire [    63:0] queue_word,
    output wire            queue_last,
    output wire            queue_valid,
    input  wire            queue_ready
);
  reg [1:0] points;
  reg written_half, read_half, is_sending;
  reg [BITS-1:0] word;
  reg [BITS:0] left;
  reg [3:1] valid, last;
  wire moves = !valid[3] || queue_ready;
  wire ends = moves && is_sending && left == 1;
  deep_memory #(.DEPTH(2 * POINT_WORDS)) halves (
      .clk(clk), .enable(moves), .read_address({word, read_half}), .word_3(queue_word),
      .writes(writes), .write_address({write_address, written_half}), .write_data(value));

  always @(posedge clk) begin
    if (commits) {written_half, queue_length} <= {!written_half, words};
    if (commits != ends) points <= points + {ends, 1'b1};
    if (!is_sending) {is_sending, word, left} <= {points != 0, {BITS{1'b0}}, queue_length};
    else if (moves) {is_sending, word, left, read_half} <= {!ends, word + 1'b1, left - 1'b1, read_half ^ ends};
    if (moves) {valid, last} <= {valid[2:1], is_sending, last[2:1], ends};
    queue_has_room <= !points[1];
    if (reset) {points, written_half, read_half, is_sending, valid} <= 0;
  end

  assign {queue_valid, queue_last, queue_has_words} = {valid[3], last[3], |valid || points != 0};
endmodule
