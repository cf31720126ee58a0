// Steps all tiles of an array through a task's slots. Suffixes count ticks from the one in which it is at a slot.
module chip_array_control #(
    parameter SLOT_BITS = 5,
    parameter TASKS     = 32,
    parameter WARM_UP   = 0,   // ticks by which it delays a start
    parameter TASK_BITS = TASKS > 1 ? $clog2(TASKS) : 1
) (
    input  wire                 clk,
    input  wire                 reset,
    input  wire                 next_enable,
    input  wire                 start,
    input  wire [TASK_BITS-1:0] task_number,
    output reg                  busy,
    // For the tables of the input ports, and four ticks later for those of the output ports and for the cores.
    output reg  [SLOT_BITS-1:0] slot,
    output wire [         20:0] period_2,
    output wire                 busy_2,
    output wire [SLOT_BITS-1:0] slot_4,
    output wire [         20:0] period_6,
    output wire                 busy_6,
    output wire                 busy_4,
    output wire                 begins_4,
    output wire                 ends_period_4,
    output wire [TASK_BITS-1:0] task_4,
    // For the spools, in step with the writes of the period's last slot.
    output wire                 spools_period_9,
    input  wire                 load,
    input  wire [         27:0] load_address,
    input  wire [         95:0] load_data
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  wire starts;
  wire [TASK_BITS-1:0] started;
  wire [2*SLOT_BITS+28:0] task_word;
  delay_line #(.WIDTH(1 + TASK_BITS), .CYCLES(WARM_UP)) warm_up (
      .clk(clk), .enable(enable), .in({start, task_number}), .out({starts, started}));
  program_memory #(.WIDTH(2 * SLOT_BITS + 29), .DEPTH(TASKS)) tasks (
      .clk(clk), .enable(enable), .address(started), .word(task_word), .load(load),
      .load_address(load_address[TASK_BITS-1:0]), .load_data({load_data[68:40], load_data[20+:SLOT_BITS], load_data[0+:SLOT_BITS]}));
  wire unused_bits = &{load_address, load_data};

  reg [2*SLOT_BITS+28:0] held_task;
  reg [SLOT_BITS-1:0] first_slot, last_slot;
  reg [27:0] ticks_left;
  reg [20:0] period;
  reg [2:1] starting;
  reg begins, spools;
  wire ends_period = slot == last_slot;
  always @(posedge clk) begin
    if (enable) begin
      {held_task, starting, begins} <= {task_word, starting[1], starts, starting[2]};
      if (busy) {slot, ticks_left, busy} <= {ends_period ? first_slot : slot + 1'b1, ticks_left - 1'b1, ticks_left != 1};
      if (ends_period) period <= period + 1'b1;
      if (starting[2]) begin
        {spools, ticks_left, last_slot, first_slot} <= held_task;
        {busy, slot, period} <= {1'b1, held_task[SLOT_BITS-1:0], 21'd0};
      end
    end
    if (reset) {busy, starting, begins, slot, last_slot} <= 0;
  end

  wire spools_period_4;
  delay_line #(.WIDTH(22), .CYCLES(2)) reading (.clk(clk), .enable(enable), .in({period, busy}), .out({period_2, busy_2}));
  delay_line #(.WIDTH(22), .CYCLES(4)) writing (.clk(clk), .enable(enable), .in({period_2, busy_2}), .out({period_6, busy_6}));
  delay_line #(.WIDTH(SLOT_BITS + 4), .CYCLES(4)) to_cores (
      .clk(clk), .enable(enable), .in({slot, busy, begins, ends_period, busy && spools && ends_period}),
      .out({slot_4, busy_4, begins_4, ends_period_4, spools_period_4}));
  delay_line #(.WIDTH(TASK_BITS), .CYCLES(7)) chosen (.clk(clk), .enable(enable), .in(started), .out(task_4));
  delay_line #(.CYCLES(5)) to_spools (.clk(clk), .enable(enable), .in(spools_period_4), .out(spools_period_9));
endmodule
