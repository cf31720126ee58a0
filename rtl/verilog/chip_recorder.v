// Sends the points on to the AXI-Stream, or writes them into a ring in DRAM, each from the start of a beat. A point is
// counted once DRAM has answered for it, and waits while the host has not taken the one that it would replace.
module chip_recorder #(
    parameter BEAT_WORDS  = 8,
    parameter LENGTH_BITS = 6,
    parameter TAKES_TURNS = 0   // other writers share DRAM, and keep their timing only if this one writes between states
) (
    input  wire                   clk,
    input  wire                   reset,
    // The host, which changes the ring only while no point is on its way. With no points it is the stream.
    input  wire [           25:0] ring_beat,
    input  wire [           25:0] ring_points,
    input  wire                   ring_restarts,
    output reg  [           31:0] ring_written,
    input  wire [           31:0] ring_taken,
    output reg                    is_ring_full,
    output reg                    is_streaming,
    // The sequencer.
    input  wire                   busy,
    input  wire                   stalled,
    output reg                    has_output_room,
    // The queue.
    input  wire                   queue_has_room,
    input  wire                   queue_has_words,
    input  wire [LENGTH_BITS-1:0] queue_length,
    input  wire [           63:0] queue_word,
    input  wire                   queue_last,
    input  wire                   queue_valid,
    output wire                   queue_ready,
    output wire [           63:0] tdata,
    output wire                   tlast,
    output wire                   tvalid,
    input  wire                   tready,
    // Its writer, which is idle whenever a point starts.
    output reg                    request_valid,
    output reg  [           25:0] request_address,
    output wire [           25:0] request_count,
    output wire                   valid,
    input  wire                   ready,
    input  wire                   is_idle
);
  localparam [25:0] SPARE_WORDS = BEAT_WORDS[25:0] - 1'b1;

  reg is_recording, has_slot, has_turn, is_last_slot, is_passing, is_awaited;
  reg [31:0] untaken;
  reg [25:0] slots_left, beats;
  // After a point, until `has_slot` knows of it.
  reg [2:1] settling;
  wire is_at_work = request_valid || is_passing || is_awaited || settling != 0;
  wire waits = is_recording && queue_valid && !is_at_work;
  wire counts = is_awaited && is_idle;

  assign tvalid = queue_valid && !is_recording;
  assign {tlast, tdata} = tvalid ? {queue_last, queue_word} : 65'd0;
  assign {valid, queue_ready} = {queue_valid && is_passing, is_recording ? is_passing && ready : tready};
  assign request_count = {{26 - LENGTH_BITS{1'b0}}, queue_length};

  always @(posedge clk) begin
    {is_recording, is_last_slot} <= {ring_points != 0, slots_left == 1};
    {untaken, has_slot} <= {ring_written - ring_taken, untaken < {6'd0, ring_points}};
    beats <= request_count + SPARE_WORDS >> $clog2(BEAT_WORDS);
    has_turn <= TAKES_TURNS == 0 || stalled || !busy;

    request_valid <= waits && has_slot && has_turn;
    if (request_valid) is_passing <= 1'b1;
    if (valid && ready && queue_last) {is_passing, is_awaited} <= 2'b01;
    settling <= {settling[1], counts};
    if (counts) {is_awaited, ring_written} <= {1'b0, ring_written + 1'b1};
    if (settling[1]) {request_address, slots_left} <= {request_address + beats, slots_left - 1'b1};
    if (settling[1] && is_last_slot || ring_restarts) {request_address, slots_left} <= {ring_beat, ring_points};
    if (ring_restarts) ring_written <= 0;

    {is_ring_full, is_streaming} <= {waits && !has_slot, queue_has_words || is_at_work};
    has_output_room <= queue_has_room && !(TAKES_TURNS != 0 && is_recording && (queue_has_words || is_at_work));
    if (reset) {request_valid, is_passing, is_awaited, settling, ring_written} <= 0;
  end
endmodule
