// Passes the vectors that lie in DRAM through two rings beside a tile's banks: one is filled ahead of the array's reads,
// and the other is drained behind its writes. Each column of a pass has ROWS words of a ring.
module chip_spool #(
    parameter COLUMNS      = 4,
    parameter ROWS         = 64,
    parameter TASKS        = 32,
    parameter TABLE_WORDS  = 64,
    parameter CHUNK_BEATS  = 2,
    parameter ADDRESS_BITS = 10,  // of an access
    parameter REACH_BITS   = 2,
    parameter TASK_BITS    = TASKS > 1 ? $clog2(TASKS) : 1
) (
    input  wire                             clk,
    input  wire                             reset,
    input  wire                             next_enable,
    input  wire                             start,
    input  wire [            TASK_BITS-1:0] task_number,
    input  wire                             ends_period,
    output reg                              is_ready,
    // The tile's last ports.
    input  wire [ADDRESS_BITS+REACH_BITS:0] read,
    output wire [                     63:0] spooled_4,
    input  wire [ADDRESS_BITS+REACH_BITS:0] write,
    input  wire [                     63:0] out_word,
    // Its DRAM reader and writer.
    output wire                             in_request_valid,
    input  wire                             in_request_ready,
    output wire [                     25:0] in_request_address,
    input  wire                             in_valid,
    input  wire [                     63:0] in_item,
    output wire                             out_request_valid,
    input  wire                             out_request_ready,
    output wire [                     25:0] out_request_address,
    output wire                             out_valid,
    input  wire                             out_ready,
    output wire [                     63:0] out_item,
    input  wire                             out_is_idle,
    // From bit 0: tasks, columns, and the beat at which the tile's region starts.
    input  wire [                      2:0] load,
    input  wire [                     27:0] load_address,
    input  wire [                    127:0] load_data
);
  localparam RING_WORDS = COLUMNS * ROWS, RING_BITS = $clog2(RING_WORDS), CHUNK_ROWS = 16;
  localparam [REACH_BITS:0] MINE = {1'b1, {REACH_BITS - 1{1'b0}}, 1'b1};
  localparam [23:0] RING = ROWS[23:0], CHUNK = CHUNK_ROWS;
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  wire unused_bits = &{read, write, load_address, load_data};

  // All but the array's own accesses goes on while the chip waits.
  wire [99:0] task_word;
  reg [15:0] first_column, chunks;
  reg [11:0] reads, writes, last_read_lag, first_write_lag, last_write_lag;
  reg [7:0] lead;
  reg [25:0] region;
  reg [2:1] starting;
  program_memory #(.WIDTH(100), .DEPTH(TASKS)) tasks (
      .clk(clk), .enable(1'b1), .address(task_number), .word(task_word),
      .load(load[0]), .load_address(load_address[TASK_BITS-1:0]), .load_data(load_data[99:0]));
  always @(posedge clk) begin
    starting <= reset ? 2'd0 : {starting[1], start && enable};
    if (starting[1]) {last_write_lag, first_write_lag, last_read_lag, lead, chunks, writes, reads, first_column} <= task_word;
    if (load[2]) region <= load_data[25:0];
  end

  wire passes = ends_period && enable;
  wire [RING_BITS-1:0] filled_address, drained_address;
  wire in_is_owed, in_is_ahead, in_is_done, out_is_owed, out_is_ahead, out_is_done;
  reg [3:1] draining;
  wire drains = !draining[3] || out_ready;
  wire unused_debt = in_is_owed;
  chip_spool_side #(.COLUMNS(COLUMNS), .ROWS(ROWS), .TABLE_WORDS(TABLE_WORDS), .CHUNK_BEATS(CHUNK_BEATS)) filler (
      .clk(clk), .reset(reset), .start(starting[2]), .region(region), .first_column(first_column), .columns(reads), .chunks(chunks),
      .first_credit(RING - CHUNK - {12'd0, last_read_lag}), .first_slack(-{16'd0, lead}), .passes(passes),
      .request_valid(in_request_valid), .request_ready(in_request_ready), .request_address(in_request_address),
      .is_owed(in_is_owed), .moves(in_valid), .ring_address(filled_address), .is_ahead(in_is_ahead), .is_done(in_is_done),
      .load(load[1]), .load_address(load_address), .load_data(load_data[25:0]));
  chip_spool_side #(.COLUMNS(COLUMNS), .ROWS(ROWS), .TABLE_WORDS(TABLE_WORDS), .CHUNK_BEATS(CHUNK_BEATS)) drainer (
      .clk(clk), .reset(reset), .start(starting[2]), .region(region), .first_column(first_column + {4'd0, reads}), .columns(writes),
      .chunks(chunks), .first_credit(-CHUNK - {12'd0, last_write_lag}), .first_slack(RING + {12'd0, first_write_lag} - {16'd0, lead}),
      .passes(passes), .request_valid(out_request_valid), .request_ready(out_request_ready), .request_address(out_request_address),
      .is_owed(out_is_owed), .moves(drains && out_is_owed), .ring_address(drained_address), .is_ahead(out_is_ahead),
      .is_done(out_is_done), .load(load[1]), .load_address(load_address), .load_data(load_data[25:0]));
  assign out_valid = draining[3];

  // After its last period the chip waits until all is in DRAM.
  reg [20:0] periods_left;
  reg is_active;
  wire has_ended = periods_left == 0;
  always @(posedge clk) begin
    if (drains) draining <= {draining[2:1], out_is_owed};
    if (passes) periods_left <= periods_left - 1'b1;
    if (has_ended && in_is_done && out_is_done && draining == 0 && out_is_idle) is_active <= 1'b0;
    if (starting[2]) {is_active, periods_left} <= {chunks != 0, {1'b0, chunks, 4'd0} + {9'd0, last_write_lag}};
    is_ready <= !is_active || !has_ended && in_is_ahead && out_is_ahead;
    if (reset) {draining, is_active} <= 0;
  end

  reg [RING_BITS-1:0] read_address, write_address;
  reg [63:0] written;
  reg is_written;
  always @(posedge clk)
    if (enable) begin
      {read_address, write_address, written} <= {read[RING_BITS-1:0], write[RING_BITS-1:0], out_word};
      is_written <= write[ADDRESS_BITS+:REACH_BITS+1] == MINE;
    end
  deep_memory #(.DEPTH(RING_WORDS)) inward (
      .clk(clk), .enable(enable), .read_address(read_address), .word_3(spooled_4),
      .writes(in_valid), .write_address(filled_address), .write_data(in_item));
  deep_memory #(.DEPTH(RING_WORDS)) outward (
      .clk(clk), .enable(drains), .read_address(drained_address), .word_3(out_item),
      .writes(is_written), .write_address(write_address), .write_data(written));
endmodule
