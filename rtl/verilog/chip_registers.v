// The registers that the host sees, but for those of `chip_contents`, to which it passes their accesses on. The exported
// README and C header give the map.
module chip_registers #(
    parameter [31:0] VERSION  = 2,
    parameter [31:0] MACHINE  = 0,
    parameter [31:0] CHANNELS = 1
) (
    input  wire                   clk,
    input  wire                   reset,
    // The bus.
    input  wire                   accesses,
    input  wire                   is_read,
    input  wire [            7:0] access_offset,
    input  wire [           31:0] write_data,
    input  wire                   is_whole,
    output reg                    access_ends,
    output reg                    access_refused,
    output reg  [           31:0] answer,
    // The sequencer.
    output reg                    start,
    output reg                    pause,
    input  wire [           15:0] state,
    input  wire                   busy,
    input  wire [            4:0] stopped_by,
    // `chip_contents`.
    output reg                    host_offers,
    input  wire                   ends,
    input  wire                   refuses,
    input  wire                   has_solve,
    input  wire [           19:0] load_target,
    input  wire [           24:0] next_load,
    input  wire [           31:0] next_word,
    input  wire [           31:0] fetched_half,
    // DRAM, and scripts from it.
    output reg  [52*CHANNELS-1:0] base_pages,
    input  wire                   dram_error,
    output reg  [           25:0] script_beat,
    output reg                    plays,
    input  wire                   is_loading,
    input  wire                   is_loaded,
    input  wire                   has_failed,
    // The points.
    input  wire                   is_streaming,
    output reg  [           25:0] ring_beat,
    output reg  [           25:0] ring_points,
    output reg                    ring_restarts,
    input  wire [           31:0] ring_written,
    output reg  [           31:0] ring_taken,
    input  wire                   is_ring_full,
    // What is counted. From bit 0 of `events`: cycles, stalls, each unit's busy cycles, and those of scripts.
    input  wire                   ends_point,
    input  wire [            7:0] events,
    output reg                    irq
);
  localparam [7:0] ID = 8'h00, VERSION_OFFSET = 8'h04, MACHINE_OFFSET = 8'h08, CONTROL = 8'h0c, STATUS = 8'h10, STATE = 8'h14;
  localparam [7:0] SOLVE = 8'h18, POINTS = 8'h1c, LOAD_MEMORY = 8'h20, LOAD_ADDRESS = 8'h24, LOAD_DATA = 8'h28;
  localparam [7:0] MEMORY_ADDRESS = 8'h2c, MEMORY_DATA = 8'h30, COUNTERS = 8'h40, IRQ_ENABLE = 8'h80, IRQ_PENDING = 8'h84;
  localparam [7:0] DRAM_CHANNEL = 8'h88, DRAM_BASE_LOW = 8'h90, DRAM_BASE_HIGH = 8'h94, SCRIPT_BEAT = 8'h98, SCRIPT_VALUES = 8'h9c;
  localparam [7:0] RING_BEAT = 8'ha0, RING_POINTS = 8'ha4, RING_WRITTEN = 8'ha8, RING_TAKEN = 8'hac;
  localparam [31:0] PAUSE_ALONE = 32'd2;
  localparam [11:0] STOPS = 12'h03e, CAUSES = 12'hf3e;
  localparam EVENTS = 8, CHANNEL_BITS = CHANNELS > 1 ? $clog2(CHANNELS) : 1;

  // An access is weighed in its cycles 0 and 1, and carried out in cycle 2. Only the host makes an idle chip busy.
  reg [4:1] step;
  reg is_under_way, is_idle, is_quiet, is_pause, is_beat, is_zero, is_channel, is_page, is_writable, passes_on, writes;
  reg [31:0] untaken;
  wire unused_bits = &untaken[30:0];
  always @* begin
    passes_on = 1'b0;
    case (access_offset)
      CONTROL: is_writable = is_idle || is_pause;
      IRQ_ENABLE, IRQ_PENDING: is_writable = 1'b1;
      DRAM_CHANNEL: is_writable = is_quiet && is_channel;
      DRAM_BASE_LOW: is_writable = is_quiet && is_page;
      DRAM_BASE_HIGH: is_writable = is_quiet;
      SCRIPT_BEAT: is_writable = is_idle && is_beat;
      SCRIPT_VALUES: is_writable = is_idle && is_beat && !is_zero;
      RING_BEAT, RING_POINTS: is_writable = is_quiet && is_beat;
      RING_TAKEN: is_writable = !untaken[31];
      STATE, SOLVE, LOAD_MEMORY, LOAD_ADDRESS, LOAD_DATA, MEMORY_ADDRESS, MEMORY_DATA: {is_writable, passes_on} = {1'b0, is_idle};
      default: is_writable = 1'b0;
    endcase
  end

  reg is_readable, is_passed_on, clear;
  reg [31:0] own_answer, counted;
  wire offers = step[1] && passes_on && (is_read ? access_offset == MEMORY_DATA : is_whole);
  wire is_counter = access_offset[7:6] == COUNTERS[7:6] && access_offset[1:0] == 0;
  always @(posedge clk) begin
    {is_idle, is_quiet} <= {!busy && !is_loading, !busy && !is_loading && !is_streaming};
    {is_pause, is_beat, is_zero} <= {write_data == PAUSE_ALONE, write_data[31:26] == 0, write_data == 0};
    {is_channel, is_page, untaken} <= {write_data < CHANNELS, write_data[11:0] == 0, ring_written - write_data};

    {is_under_way, step} <= {accesses && !access_ends, step[3:2], step[1] && !offers, accesses && !is_under_way};
    {host_offers, writes} <= {offers, step[1] && !is_read && is_whole && is_writable};
    if (step[1]) is_passed_on <= offers;
    if (step[2]) access_refused <= is_read ? !is_readable && !is_counter : !writes;
    // The wait lets STATUS and `irq` follow a write before it is answered.
    access_ends <= step[4] || is_passed_on && ends;
    if (is_passed_on) {access_refused, answer} <= {refuses, fetched_half};
    if (is_passed_on && ends) is_passed_on <= 1'b0;
    if (step[2]) answer <= is_counter ? counted : own_answer;
    if (reset) {is_under_way, step, is_passed_on} <= 0;
  end

  reg [CHANNEL_BITS-1:0] channel;
  reg [11:0] irq_enable, acknowledged;
  reg sets_low, sets_high;
  wire [11:0] status = {dram_error, has_failed, is_ring_full, is_loaded, is_loading, is_streaming, stopped_by, busy};
  wire [11:0] pending = status & CAUSES & ~acknowledged;
  always @(posedge clk) begin
    {clear, pause, start} <= writes && access_offset == CONTROL ? write_data[2:0] : 3'd0;
    {plays, ring_restarts} <= {2{writes}} & {access_offset == SCRIPT_VALUES, access_offset == RING_BEAT || access_offset == RING_POINTS};
    {sets_low, sets_high} <= {2{writes}} & {access_offset == DRAM_BASE_LOW, access_offset == DRAM_BASE_HIGH};
    // A cause that ends and comes again is a new one.
    acknowledged <= status & CAUSES & (acknowledged | (writes && access_offset == IRQ_PENDING ? write_data[11:0] : 12'd0));
    irq <= |(pending & irq_enable);
    if (writes)
      case (access_offset)
        IRQ_ENABLE: irq_enable <= write_data[11:0] & CAUSES;
        DRAM_CHANNEL: channel <= write_data[CHANNEL_BITS-1:0];
        SCRIPT_BEAT: script_beat <= write_data[25:0];
        RING_BEAT: ring_beat <= write_data[25:0];
        RING_POINTS: ring_points <= write_data[25:0];
        RING_TAKEN: ring_taken <= write_data;
        default: ;
      endcase
    if (ring_restarts) ring_taken <= 0;
    if (reset) {irq_enable, irq, channel, script_beat, ring_beat, ring_points, ring_taken} <= {STOPS, {111 + CHANNEL_BITS{1'b0}}};
  end

  reg [31:0] points;
  reg clears, counts_point;
  always @(posedge clk) {clears, counts_point, points} <= {reset || clear, ends_point, clears ? 32'd0 : points + {31'd0, counts_point}};
  wire [31:0] halves[0:2*EVENTS-1];
  reg [EVENTS-1:0] events_1;
  always @(posedge clk) events_1 <= events;
  genvar index;
  generate
    for (index = 0; index < EVENTS; index = index + 1) begin : counters
      chip_counter counter (.clk(clk), .clear(clears), .counts(events_1[index]), .count({halves[2*index+1], halves[2*index]}));
    end
    for (index = 0; index < CHANNELS; index = index + 1) begin : bases
      always @(posedge clk) begin
        if (sets_low && channel == index) base_pages[52*index+:20] <= write_data[31:12];
        if (sets_high && channel == index) base_pages[52*index+20+:32] <= write_data;
        if (reset) base_pages[52*index+:52] <= 0;
      end
    end
  endgenerate

  always @(posedge clk) begin
    {is_readable, counted} <= {1'b1, halves[access_offset[5:2]]};
    case (access_offset)
      ID: own_answer <= 32'h53505132;
      VERSION_OFFSET: own_answer <= VERSION;
      MACHINE_OFFSET: own_answer <= MACHINE;
      CONTROL, LOAD_DATA, DRAM_BASE_LOW, DRAM_BASE_HIGH, SCRIPT_VALUES: own_answer <= 0;
      STATUS: own_answer <= {20'd0, status};
      STATE: own_answer <= {16'd0, state};
      SOLVE: own_answer <= {31'd0, has_solve};
      POINTS: own_answer <= points;
      LOAD_MEMORY: own_answer <= {12'd0, load_target};
      LOAD_ADDRESS: own_answer <= {7'd0, next_load};
      MEMORY_ADDRESS: own_answer <= next_word;
      IRQ_ENABLE: own_answer <= {20'd0, irq_enable};
      IRQ_PENDING: own_answer <= {20'd0, pending};
      DRAM_CHANNEL: own_answer <= {{32 - CHANNEL_BITS{1'b0}}, channel};
      SCRIPT_BEAT: own_answer <= {6'd0, script_beat};
      RING_BEAT: own_answer <= {6'd0, ring_beat};
      RING_POINTS: own_answer <= {6'd0, ring_points};
      RING_WRITTEN: own_answer <= ring_written;
      RING_TAKEN: own_answer <= ring_taken;
      default: {is_readable, own_answer} <= 0;
    endcase
  end
endmodule
