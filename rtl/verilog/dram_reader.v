// Streams runs of items from DRAM, one item a cycle. A beat has its place in the buffer before it is asked for.
module dram_reader #(
    parameter WIDTH        = 64,
    parameter AHEAD        = 16,
    parameter BITS         = 512,
    parameter QUEUE_BEATS  = 32,
    parameter BURST_BEATS  = 8,
    parameter ADDRESS_BITS = 26,
    parameter COUNT_BITS   = 26,
    parameter BURST_BITS   = $clog2(BURST_BEATS) + ADDRESS_BITS
) (
    input  wire                    clk,
    input  wire                    reset,
    input  wire                    request_valid,
    output wire                    request_ready,
    input  wire [ADDRESS_BITS-1:0] request_address,  // in beats
    input  wire [  COUNT_BITS-1:0] request_count,    // in items
    output reg                     valid,
    input  wire                    ready,
    output reg  [       WIDTH-1:0] item,
    output reg                     is_ahead,         // this item and AHEAD more are here, or all that were requested
    // To the channel.
    output wire                    burst_valid,
    input  wire                    burst_ready,
    output wire [  BURST_BITS-1:0] burst,
    input  wire                    beat_valid,
    input  wire [        BITS-1:0] beat
);
  localparam PER_BEAT = BITS / WIDTH;
  localparam INDEX_BITS = PER_BEAT > 1 ? $clog2(PER_BEAT) : 1;
  localparam PLACE_BITS = $clog2(QUEUE_BEATS);
  localparam STORED_BITS = PLACE_BITS + INDEX_BITS + 1;

  reg [PLACE_BITS:0] head, tail;
  wire [PLACE_BITS:0] claim;
  wire [INDEX_BITS-1:0] last_index;
  wire claims, unused_ends_burst;
  dram_bursts #(
      .PER_BEAT(PER_BEAT), .QUEUE_BEATS(QUEUE_BEATS), .BURST_BEATS(BURST_BEATS), .ADDRESS_BITS(ADDRESS_BITS),
      .COUNT_BITS(COUNT_BITS)
  ) bursts (
      .clk(clk), .reset(reset), .request_valid(request_valid), .request_ready(request_ready),
      .request_address(request_address), .request_count(request_count), .holds(1'b0), .can_step(claims), .step(claims),
      .last_index(last_index), .ends_burst(unused_ends_burst), .head(head), .claim(claim), .burst_valid(burst_valid),
      .burst_ready(burst_ready), .burst(burst));

  (* ram_style = "distributed" *) reg [PER_BEAT*WIDTH-1:0] beats[0:QUEUE_BEATS-1];
  (* ram_style = "distributed" *) reg [INDEX_BITS-1:0] last_indices[0:QUEUE_BEATS-1];
  always @(posedge clk) begin
    if (beat_valid) beats[tail[PLACE_BITS-1:0]] <= beat[PER_BEAT*WIDTH-1:0];
    if (claims) last_indices[claim[PLACE_BITS-1:0]] <= last_index;
  end
  wire unused_padding = &beat;

  wire [PER_BEAT*WIDTH-1:0] oldest = beats[head[PLACE_BITS-1:0]];
  wire [WIDTH-1:0] items[0:2**INDEX_BITS-1];
  genvar at;
  generate
    for (at = 0; at < 2 ** INDEX_BITS; at = at + 1) begin : unpacked
      // An index that never occurs repeats the item that costs the multiplexer nothing.
      assign items[at] = oldest[(at<PER_BEAT?at : at-2**(INDEX_BITS-1))*WIDTH+:WIDTH];
    end
  endgenerate

  reg [INDEX_BITS-1:0] index;
  reg [STORED_BITS-1:0] stored;  // items in the buffer
  wire has_beat = head != tail;
  wire moves = !valid || ready;
  wire loads = moves && has_beat;
  wire ends_beat = PER_BEAT == 1 || index == last_indices[head[PLACE_BITS-1:0]];
  wire [STORED_BITS-1:0] arrived_less_one =
      beat_valid ? {{PLACE_BITS + 1{1'b0}}, last_indices[tail[PLACE_BITS-1:0]]} : {STORED_BITS{1'b1}};

  always @(posedge clk) begin
    if (moves) {valid, item} <= {has_beat, items[index]};
    if (loads) index <= ends_beat ? {INDEX_BITS{1'b0}} : index + 1'b1;
    if (loads && ends_beat) head <= head + 1'b1;
    if (beat_valid) tail <= tail + 1'b1;
    stored <= stored + arrived_less_one + {{STORED_BITS - 1{1'b0}}, !loads};
    is_ahead <= !(request_valid && request_ready) && (stored > AHEAD[STORED_BITS-1:0] || request_ready && claim == tail);
    if (reset) {valid, index, head, tail, stored} <= 0;
    if (reset) is_ahead <= 1;
  end
endmodule
