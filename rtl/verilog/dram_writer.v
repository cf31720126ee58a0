// Streams runs of 64-bit words to DRAM, one word a cycle. A burst is offered only once the buffer holds all of it.
module dram_writer #(
    parameter BITS         = 512,
    parameter QUEUE_BEATS  = 32,
    parameter BURST_BEATS  = 8,
    parameter ADDRESS_BITS = 26,
    parameter COUNT_BITS   = 26,
    parameter BURST_BITS   = $clog2(BURST_BEATS) + ADDRESS_BITS,
    parameter LANE_BITS    = $clog2(BITS / 64)
) (
    input  wire                      clk,
    input  wire                      reset,
    input  wire                      request_valid,
    output wire                      request_ready,
    input  wire [  ADDRESS_BITS-1:0] request_address,  // in beats
    input  wire [    COUNT_BITS-1:0] request_count,    // in words
    input  wire                      valid,
    output wire                      ready,
    input  wire [              63:0] word,
    output reg                       is_idle,          // all that was requested is written and answered
    // To the channel.
    output wire                      burst_valid,
    input  wire                      burst_ready,
    output wire [    BURST_BITS-1:0] burst,
    input  wire                      rests,            // low pulls a beat; this way round it is the reset of `beat`
    output reg  [LANE_BITS+BITS-1:0] beat,             // its last lane and its data after a pull, and otherwise 0
    input  wire                      answered
);
  localparam LANES = BITS / 64;
  localparam PLACE_BITS = $clog2(QUEUE_BEATS);

  reg [PLACE_BITS:0] head;
  reg [LANE_BITS-1:0] lane;
  reg [5:0] unanswered;  // bursts
  wire [PLACE_BITS:0] tail;
  wire [LANE_BITS-1:0] last_lane;
  wire ends_burst;
  wire unused_lap = tail[PLACE_BITS];
  wire takes = valid && ready;
  wire ends_beat = takes && lane == last_lane;
  dram_bursts #(
      .PER_BEAT(LANES), .QUEUE_BEATS(QUEUE_BEATS), .BURST_BEATS(BURST_BEATS), .ADDRESS_BITS(ADDRESS_BITS),
      .COUNT_BITS(COUNT_BITS)
  ) bursts (
      .clk(clk), .reset(reset), .request_valid(request_valid), .request_ready(request_ready),
      .request_address(request_address), .request_count(request_count), .holds(unanswered[5]), .can_step(ready),
      .step(ends_beat), .last_index(last_lane), .ends_burst(ends_burst), .head(head), .claim(tail),
      .burst_valid(burst_valid), .burst_ready(burst_ready), .burst(burst));

  // While `ready` is high the place at the tail is free, so the writes need not wait for `valid`.
  wire [LANE_BITS+BITS-1:0] oldest;
  (* ram_style = "distributed" *) reg [LANE_BITS-1:0] last_lanes[0:QUEUE_BEATS-1];
  always @(posedge clk) if (ready) last_lanes[tail[PLACE_BITS-1:0]] <= lane;
  assign oldest[BITS+:LANE_BITS] = last_lanes[head[PLACE_BITS-1:0]];

  genvar at;
  generate
    for (at = 0; at < LANES; at = at + 1) begin : lanes
      (* ram_style = "distributed" *) reg [63:0] words[0:QUEUE_BEATS-1];
      // The first word fills every lane, so that a partial beat carries nothing unknown.
      always @(posedge clk) if (ready && (lane == at || lane == 0)) words[tail[PLACE_BITS-1:0]] <= word;
      assign oldest[64*at+:64] = words[head[PLACE_BITS-1:0]];
    end
  endgenerate

  reg was_offered;
  always @(posedge clk) begin
    if (takes) lane <= ends_beat ? {LANE_BITS{1'b0}} : lane + 1'b1;
    beat <= rests ? {LANE_BITS + BITS{1'b0}} : oldest;
    if (!rests) head <= head + 1'b1;
    was_offered <= ends_beat && ends_burst;
    if (was_offered != answered) unanswered <= unanswered + {{5{answered}}, 1'b1};
    is_idle <= request_ready && !request_valid && !was_offered && unanswered == 0;
    if (reset) {lane, head, was_offered, unanswered} <= 0;
    if (reset) is_idle <= 1;
  end
endmodule
