// Steps a tile through its slots, period after period, until the last device has left.
//
// The sequencer and the stream ports move on `advance`, once every port that is due has moved its word. The core
// follows one cycle later, so no handshake reaches it without a register. Suffixes count steps from a slot's fetch:
// the ports move its words in step 5, in which the core executes it.
module vliw_sequencer #(
    parameter SLOT_BITS = 5,
    parameter PRELOAD   = 0,
    parameter IMAGE     = ""
) (
    input  wire                 clk,
    input  wire                 reset,
    input  wire                 start,
    input  wire [         31:0] devices,
    output reg                  busy,
    // The stream ports.
    input  wire                 ports_settled,
    output wire                 advance,
    output reg  [SLOT_BITS-1:0] slot_2,
    output wire                 fetched_4,
    output reg  [         31:0] newest_4,         // the last device of the iteration that has just started
    output reg  [         32:0] surplus_4,        // newest_4 - devices, signed
    // The core. It runs on between runs, with nothing fetched.
    output wire                 next_enable,
    output reg                  core_restart,
    output reg  [SLOT_BITS-1:0] core_slot,
    output reg                  core_fetched = 1'b0,
    output reg                  core_ends_period,
    input  wire                 load,
    input  wire [         87:0] load_data
);
  wire [23:0] last_slot, final_slot, final_lag;
  wire [15:0] unroll;
  setting_register #(.WIDTH(88), .PRELOAD(PRELOAD), .IMAGE(IMAGE)) settings (
      .clk(clk), .load(load), .load_data(load_data), .word({final_lag, final_slot, unroll, last_slot}));
  wire unused_bits = &{last_slot, final_slot};

  reg [SLOT_BITS-1:0] slot, slot_1;
  reg [4:1] fetched, ended_period, was_final_slot;
  reg [24:0] final_surplus;
  reg is_final_5;
  wire ends_period = slot == last_slot[SLOT_BITS-1:0];
  assign fetched_4 = fetched[4];
  assign advance = busy && ports_settled;
  assign next_enable = !busy || ports_settled;

  always @(posedge clk) begin
    final_surplus <= {1'b0, final_lag} - 1'b1;
    // Until the start, all stands ready for it.
    if (!busy) begin
      {slot, fetched, ended_period, was_final_slot, is_final_5} <= 0;
      newest_4 <= {16'd0, unroll} - 1'b1;
      surplus_4 <= {17'd0, unroll} + ~{1'b0, devices};
    end else if (ports_settled) begin
      {slot, slot_1, slot_2} <= {ends_period ? {SLOT_BITS{1'b0}} : slot + 1'b1, slot, slot_1};
      fetched <= {fetched[3:1], 1'b1};
      ended_period <= {ended_period[3:1], ends_period};
      was_final_slot <= {was_final_slot[3:1], slot == final_slot[SLOT_BITS-1:0]};
      if (ended_period[4]) {newest_4, surplus_4} <= {newest_4 + {16'd0, unroll}, surplus_4 + {17'd0, unroll}};
      is_final_5 <= was_final_slot[4] && $signed(surplus_4) >= $signed({{8{final_surplus[24]}}, final_surplus});
    end
    busy <= !reset && (busy ? !(ports_settled && is_final_5) : start && devices != 0);

    {core_restart, core_fetched} <= {!busy, busy && !reset};
    {core_slot, core_ends_period} <= {slot, ends_period};
  end
endmodule
