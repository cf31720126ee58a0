// Steps all lanes through the rows of a task, which lie on chip or come from DRAM.
module chip_lane_control #(
    parameter TASKS     = 32,
    parameter TERM_BITS = 5,
    parameter WARM_UP   = 0,   // ticks from the request of a stream to the first row
    parameter TASK_BITS = TASKS > 1 ? $clog2(TASKS) : 1
) (
    input  wire                 clk,
    input  wire                 reset,
    input  wire                 next_enable,
    input  wire                 start,
    input  wire [TASK_BITS-1:0] task_number,
    output reg                  busy,
    output reg  [TERM_BITS-1:0] row,
    output wire                 is_resident_3,
    output wire                 is_streamed_3,
    // For the lanes' streams: in the next tick each asks for these rows, from this beat of its region.
    output wire                 requests_next,
    output reg  [         27:0] first,
    output reg  [         27:0] rows,
    input  wire                 load,
    input  wire [         27:0] load_address,
    input  wire [         63:0] load_data
);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  wire [56:0] task_word;
  program_memory #(.WIDTH(57), .DEPTH(TASKS)) tasks (
      .clk(clk), .enable(enable), .address(task_number), .word(task_word),
      .load(load), .load_address(load_address[TASK_BITS-1:0]), .load_data(load_data[56:0]));
  wire unused_bits = &{load_address, load_data};

  reg [2:1] starting;
  reg [27:0] rows_left;
  reg streams;
  wire begins;
  delay_line #(.CYCLES(WARM_UP)) warm_up (.clk(clk), .enable(enable), .in(starting[2]), .out(begins));
  assign requests_next = starting[2] && streams;
  always @(posedge clk) begin
    if (enable) begin
      starting <= {starting[1], start};
      if (starting[1]) {streams, rows, first} <= task_word;
      if (busy) {row, rows_left, busy} <= {row + 1'b1, rows_left - 1'b1, rows_left != 1};
      if (begins) {row, rows_left, busy} <= {first[TERM_BITS-1:0], rows, 1'b1};
    end
    if (reset) {starting, busy, streams} <= 0;
  end
  delay_line #(.WIDTH(2), .CYCLES(3)) fetching (
      .clk(clk), .enable(enable), .in({busy && !streams, busy && streams}), .out({is_resident_3, is_streamed_3}));
endmodule
