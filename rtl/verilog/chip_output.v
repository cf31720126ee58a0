// Sends time points on an AXI-Stream. The lanes write a point into one half of its memory while the other half leaves,
// and a state starts only when a half is free.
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
    output reg             has_room,
    output wire            is_streaming,
    output wire [    63:0] tdata,
    output wire            tlast,
    output wire            tvalid,
    input  wire            tready
);
  reg [1:0] points;
  reg written_half, read_half, is_sending;
  reg [BITS-1:0] word;
  reg [BITS:0] length, left;
  reg [3:1] valid, last;
  wire [63:0] word_3;
  wire moves = !valid[3] || tready;
  wire ends = moves && is_sending && left == 1;
  deep_memory #(.DEPTH(2 * POINT_WORDS)) halves (
      .clk(clk), .enable(moves), .read_address({word, read_half}), .word_3(word_3),
      .writes(writes), .write_address({write_address, written_half}), .write_data(value));

  always @(posedge clk) begin
    if (commits) {written_half, length} <= {!written_half, words};
    if (commits != ends) points <= points + {ends, 1'b1};
    if (!is_sending) {is_sending, word, left} <= {points != 0, {BITS{1'b0}}, length};
    else if (moves) {is_sending, word, left, read_half} <= {!ends, word + 1'b1, left - 1'b1, read_half ^ ends};
    if (moves) {valid, last} <= {valid[2:1], is_sending, last[2:1], ends};
    has_room <= !points[1];
    if (reset) {points, written_half, read_half, is_sending, valid} <= 0;
  end

  assign tvalid = valid[3];
  assign {tlast, tdata} = tvalid ? {last[3], word_3} : 65'd0;
  assign is_streaming = |valid || points != 0;
endmodule
