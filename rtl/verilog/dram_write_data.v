// The AXI4 write data of a channel. It pulls each burst's beats from its writer into a short queue, so that WREADY
// reaches no writer.
module dram_write_data #(
    parameter WRITERS   = 4,
    parameter BITS      = 512,
    parameter ID_BITS   = 6,
    parameter BEAT_BITS = $clog2(BITS / 64) + BITS
) (
    input  wire                         clk,
    input  wire                         reset,
    input  wire                         starts,
    input  wire [          ID_BITS-1:0] id,      // with `length`, from the cycle after `starts` until `is_busy` falls
    input  wire [                  7:0] length,
    output reg                          is_busy,
    output reg  [          WRITERS-1:0] rests,
    input  wire [WRITERS*BEAT_BITS-1:0] beats,
    output wire                         wvalid,
    input  wire                         wready,
    output wire [             BITS-1:0] wdata,
    output wire [           BITS/8-1:0] wstrb,
    output wire                         wlast
);
  reg [7:0] pulled;
  reg [4:0] head, tail, claim;
  wire pulls = is_busy && claim != (head ^ 5'b10000);
  wire is_last = pulled == length;

  // Only the writer that was pulled shows anything but 0.
  reg [BEAT_BITS-1:0] any_beat, gathered;
  integer writer;
  always @* begin
    any_beat = 0;
    for (writer = 0; writer < WRITERS; writer = writer + 1) any_beat = any_beat | beats[writer*BEAT_BITS+:BEAT_BITS];
  end

  (* ram_style = "distributed" *) reg [BEAT_BITS:0] queue[0:15];
  reg [2:0] was_pulled, was_last;
  always @(posedge clk) begin
    is_busy <= is_busy ? !(pulls && is_last) : starts;
    if (pulls) {pulled, claim} <= {is_last ? 8'd0 : pulled + 1'b1, claim + 1'b1};
    {was_pulled, was_last, gathered} <= {was_pulled[1:0], pulls, was_last[1:0], is_last, any_beat};
    if (was_pulled[2]) queue[tail[3:0]] <= {was_last[2], gathered};
    if (was_pulled[2]) tail <= tail + 1'b1;
    if (wvalid && wready) head <= head + 1'b1;
    if (reset) {is_busy, pulled, was_pulled, head, tail, claim} <= 0;
  end

  wire [BEAT_BITS-BITS-1:0] last_lane;
  assign {wlast, last_lane, wdata} = queue[head[3:0]];
  assign wvalid = head != tail;
  assign wstrb[7:0] = 8'hff;

  genvar at;
  generate
    for (at = 0; at < WRITERS; at = at + 1) begin : writers
      always @(posedge clk) rests[at] <= reset || !pulls || id != at;
    end
    for (at = 1; at < BITS / 64; at = at + 1) begin : lanes
      assign wstrb[8*at+:8] = {8{last_lane >= at}};
    end
  endgenerate
endmodule
