// One direction of a spool. It goes through a pass chunk by chunk, and through each chunk column by column: first it
// requests the 16 words from DRAM or for it, and then it counts them as they move.
module chip_spool_side #(
    parameter COLUMNS     = 4,
    parameter ROWS        = 64,
    parameter TABLE_WORDS = 64,
    parameter CHUNK_BEATS = 2,
    parameter RING_BITS   = $clog2(COLUMNS * ROWS)
) (
    input  wire                 clk,
    input  wire                 reset,
    input  wire                 start,
    input  wire [         25:0] region,
    input  wire [         15:0] first_column,
    input  wire [         11:0] columns,
    input  wire [         15:0] chunks,
    // In rows, and signed. A period adds to the credit, which a chunk needs before it is requested. It takes from the
    // slack, which a chunk gives back once it has moved.
    input  wire [         23:0] first_credit,
    input  wire [         23:0] first_slack,
    input  wire                 passes,
    output reg                  request_valid,
    input  wire                 request_ready,
    output reg  [         25:0] request_address,
    output wire                 is_owed,  // a word that was requested has not moved
    input  wire                 moves,
    output wire [RING_BITS-1:0] ring_address,
    output wire                 is_ahead,
    output wire                 is_done,
    input  wire                 load,
    input  wire [         27:0] load_address,
    input  wire [         25:0] load_data
);
  localparam TABLE_BITS = $clog2(TABLE_WORDS), ROW_BITS = $clog2(ROWS);

  wire [25:0] beat_1;
  reg [25:0] beat_2, chunk_beat;
  reg [15:0] entry, first_entry;
  program_memory #(.WIDTH(26), .DEPTH(TABLE_WORDS)) beats (
      .clk(clk), .enable(1'b1), .address(entry[TABLE_BITS-1:0]), .word(beat_1),
      .load(load), .load_address(load_address[TABLE_BITS-1:0]), .load_data(load_data));

  reg [23:0] credit, slack, owed;
  reg [15:0] unrequested, unmoved;
  reg [11:0] last_column, requested_column, moved_column;
  reg [ROW_BITS-1:0] chunk_row;
  reg [3:0] row;
  reg [1:0] settling;
  reg is_requesting, is_moving, has_debt, requests_last, moves_last;
  wire requests = request_valid && request_ready;
  wire requests_chunk = requests && requests_last;
  wire moves_column = moves && &row;
  wire moves_chunk = moves_column && moves_last;
  wire [ROW_BITS+11:0] position = {moved_column, chunk_row[ROW_BITS-1:4], row};
  assign ring_address = position[RING_BITS-1:0];
  assign {is_owed, is_ahead, is_done} = {has_debt, !is_moving || !slack[23], !is_moving};
  wire unused_bits = &{load_address, entry, position, chunk_row};

  always @(posedge clk) begin
    {beat_2, request_address} <= {beat_1, beat_2 + chunk_beat};
    // A column lasts for several cycles, so these are up to date in time.
    {requests_last, moves_last} <= {requested_column == last_column, moved_column == last_column};
    // A request's address is there three cycles after its entry.
    if (settling != 2) settling <= settling + 1'b1;
    else if (is_requesting && !credit[23]) request_valid <= 1'b1;
    if (requests) {request_valid, settling, entry, requested_column} <= {3'd0, entry + 1'b1, requested_column + 1'b1};
    if (requests_chunk) begin
      {entry, requested_column, chunk_beat} <= {first_entry, 12'd0, chunk_beat + CHUNK_BEATS[25:0]};
      {unrequested, is_requesting} <= {unrequested - 1'b1, unrequested != 1};
    end
    credit <= credit + {{20{requests_chunk}}, 3'd0, passes};

    if (requests != moves_column) {owed, has_debt} <= {owed + {{23{!requests}}, 1'b1}, requests || owed != 1};
    if (moves) row <= row + 1'b1;
    if (moves_column) moved_column <= moves_chunk ? 12'd0 : moved_column + 1'b1;
    if (moves_chunk) {chunk_row, unmoved, is_moving} <= {chunk_row + {{ROW_BITS - 5{1'b0}}, 5'd16}, unmoved - 1'b1, unmoved != 1};
    slack <= moves_chunk ? slack + {19'd0, !passes, {4{passes}}} : slack + {24{passes}};

    if (start) begin
      {entry, first_entry, last_column, chunk_beat} <= {first_column, first_column, columns - 1'b1, region};
      {credit, slack, unrequested, unmoved} <= {first_credit, first_slack, chunks, chunks};
      {is_requesting, is_moving} <= {2{columns != 0}};
      {settling, requested_column, moved_column, chunk_row, row} <= 0;
    end
    if (reset) {request_valid, settling, is_requesting, is_moving, owed, has_debt} <= 0;
  end
endmodule
