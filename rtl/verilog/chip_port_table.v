// Says which word one stream port of every tile moves in each slot: a base, plus the row that the period has come to.
module chip_port_table #(
    parameter SLOTS        = 32,
    parameter REACH_BITS   = 2,
    parameter ADDRESS_BITS = 10,
    parameter TILES        = 1,
    parameter SPOOL_ROWS   = 32,
    parameter SLOT_BITS    = SLOTS > 1 ? $clog2(SLOTS) : 1,
    parameter TILE_BITS    = $clog2(TILES + 1)
) (
    input  wire                             clk,
    input  wire                             next_enable,
    input  wire [            SLOT_BITS-1:0] slot,
    input  wire [                     20:0] period_2,
    input  wire                             busy_2,
    output reg  [ADDRESS_BITS+REACH_BITS:0] access_4,  // from bit 0: address, reach, and whether there is one
    output reg  [              TILE_BITS:0] share_4,   // of a scalar that is written: the tiles that give one, and whether they raise it
    input  wire                             load,
    input  wire [                     27:0] load_address,
    input  wire [                     95:0] load_data
);
  localparam WIDTH = REACH_BITS + 1 + ADDRESS_BITS + 36 + TILE_BITS;
  localparam [REACH_BITS-1:0] SCALARS = 0, SPOOL = 1;
  localparam RING_MASK = SPOOL_ROWS - 1;
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  wire [WIDTH-1:0] entry_1;
  program_memory #(.WIDTH(WIDTH), .DEPTH(SLOTS)) entries (
      .clk(clk), .enable(enable), .address(slot), .word(entry_1),
      .load(load), .load_address(load_address[SLOT_BITS-1:0]), .load_data(load_data[WIDTH-1:0]));

  reg [REACH_BITS-1:0] reach_2, reach_3;
  reg [ADDRESS_BITS-1:0] base_2, base_3;
  reg [TILE_BITS-1:0] last_tiles_2, last_tiles_3;
  reg [15:0] lag_2;
  reg [19:0] rows_2, rows_3;
  reg [20:0] last_row_3;
  reg [31:0] row_3;
  reg raises_2, raises_3, is_live_3;
  wire [21:0] row_2 = {1'b0, period_2} - {6'd0, lag_2};
  wire [ADDRESS_BITS-1:0] mask_3 = reach_3 == SCALARS ? 0 : reach_3 == SPOOL ? RING_MASK[ADDRESS_BITS-1:0] : {ADDRESS_BITS{1'b1}};
  wire unused_bits = &{load_address, load_data, row_3};
  always @(posedge clk)
    if (enable) begin
      {last_tiles_2, rows_2, lag_2, base_2, raises_2, reach_2} <= entry_1;
      {last_tiles_3, rows_3, base_3, raises_3, reach_3, is_live_3} <= {last_tiles_2, rows_2, base_2, raises_2, reach_2, busy_2};
      {row_3, last_row_3} <= {10'd0, row_2, {1'b0, rows_2} - 1'b1};
      // Before its lag the row is negative, and so past any count.
      access_4 <= {is_live_3 && row_3[21:0] < {2'd0, rows_3}, reach_3, base_3 + (row_3[ADDRESS_BITS-1:0] & mask_3)};
      share_4 <= {raises_3, row_3[20:0] == last_row_3 ? last_tiles_3 : TILES[TILE_BITS-1:0]};
    end
endmodule
