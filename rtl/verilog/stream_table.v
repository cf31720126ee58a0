// Says which word of which device a stream port moves in each slot, and remembers whether it has moved.
module stream_table #(
    parameter DEPTH     = 32,
    parameter PRELOAD   = 0,
    parameter IMAGE     = "",
    parameter SLOT_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input  wire                 clk,
    // From the sequencer.
    input  wire                 busy,
    input  wire                 advance,
    input  wire [SLOT_BITS-1:0] slot_2,
    input  wire                 fetched_4,
    input  wire [         31:0] newest_4,
    input  wire [         32:0] surplus_4,
    // `due` is the port's own half of the handshake, and `partner` the other half.
    output wire                 due,
    input  wire                 partner,
    output wire                 settled,
    output reg  [         31:0] device,
    output reg  [         19:0] index,
    input  wire                 load,
    input  wire [SLOT_BITS-1:0] load_address,
    input  wire [         44:0] load_data
);
  wire [44:0] entry_3;
  program_memory #(.WIDTH(45), .DEPTH(DEPTH), .PRELOAD(PRELOAD), .IMAGE(IMAGE)) entries (
      .clk(clk), .enable(advance), .address(slot_2), .word(entry_3),
      .load(load), .load_address(load_address), .load_data(load_data));
  reg active_4;
  reg [19:0] index_4;
  reg [23:0] lag_4;
  always @(posedge clk) if (advance) {lag_4, index_4, active_4} <= entry_3;

  // While the pipeline fills or drains, the slot's device does not exist.
  wire [32:0] device_4 = {1'b0, newest_4} - {9'd0, lag_4};
  wire exists_4 = !device_4[32] && $signed(surplus_4) < $signed({9'd0, lag_4});

  reg waiting;
  always @(posedge clk)
    if (!busy) {waiting, device, index} <= 0;
    else if (advance && fetched_4) {waiting, device, index} <= {active_4 && exists_4, device_4[31:0], index_4};
    else if (partner) waiting <= 1'b0;

  assign due = busy && waiting;
  assign settled = !waiting || partner;
endmodule
