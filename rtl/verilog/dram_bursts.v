// Cuts a client's requests into bursts. It walks a request one beat at a time, so it needs no division, and each beat
// claims a place of the client's buffer. A burst ends at a multiple of BURST_BEATS, and so never crosses 4 KB.
module dram_bursts #(
    parameter PER_BEAT     = 8,
    parameter QUEUE_BEATS  = 32,
    parameter BURST_BEATS  = 8,
    parameter ADDRESS_BITS = 26,
    parameter COUNT_BITS   = 26,
    parameter INDEX_BITS   = PER_BEAT > 1 ? $clog2(PER_BEAT) : 1,
    parameter PLACE_BITS   = $clog2(QUEUE_BEATS),
    parameter LENGTH_BITS  = $clog2(BURST_BEATS)
) (
    input  wire                                clk,
    input  wire                                reset,
    input  wire                                request_valid,
    output reg                                 request_ready,
    input  wire [            ADDRESS_BITS-1:0] request_address,
    input  wire [              COUNT_BITS-1:0] request_count,
    input  wire                                holds,        // stops the walk, from the next cycle on
    output wire                                can_step,
    input  wire                                step,
    output wire [              INDEX_BITS-1:0] last_index,   // of the items in this beat
    output wire                                ends_burst,
    input  wire [                PLACE_BITS:0] head,         // places freed
    output reg  [                PLACE_BITS:0] claim,        // places claimed
    output reg                                 burst_valid,
    input  wire                                burst_ready,
    output reg  [LENGTH_BITS+ADDRESS_BITS-1:0] burst         // its beats less one, and its address
);
  localparam [COUNT_BITS:0] STRIDE = PER_BEAT[COUNT_BITS:0];
  localparam [INDEX_BITS-1:0] FULL_INDEX = STRIDE[INDEX_BITS-1:0] - 1'b1;

  reg [ADDRESS_BITS-1:0] address;
  reg [LENGTH_BITS-1:0] length;
  // The items after this beat, less one, so that its sign marks the last beat.
  reg [COUNT_BITS:0] beyond;
  reg has_room;

  wire is_last = beyond[COUNT_BITS];
  wire [PLACE_BITS:0] used = claim - head;
  wire [LENGTH_BITS-1:0] first = address[LENGTH_BITS-1:0] - length;
  assign last_index = is_last && PER_BEAT > 1 ? beyond[INDEX_BITS-1:0] + STRIDE[INDEX_BITS-1:0] : FULL_INDEX;
  assign ends_burst = is_last || &address[LENGTH_BITS-1:0];
  assign can_step = !request_ready && has_room && !(ends_burst && burst_valid);

  always @(posedge clk) begin
    if (request_ready || step) begin
      address <= (request_ready ? request_address : address) + {{ADDRESS_BITS - 1{1'b0}}, !request_ready};
      beyond  <= (request_ready ? {1'b0, request_count} : beyond) + (request_ready ? ~STRIDE : -STRIDE);
    end
    request_ready <= request_ready ? !request_valid || request_count == 0 : step && is_last;
    // It is a cycle old when it is used, so it keeps one place spare.
    has_room <= !holds && !used[PLACE_BITS] && !(&used[PLACE_BITS-1:0]);
    if (step) claim <= claim + 1'b1;
    if (step) length <= ends_burst ? {LENGTH_BITS{1'b0}} : length + 1'b1;
    if (!burst_valid) burst <= {length, address[ADDRESS_BITS-1:LENGTH_BITS], first};
    burst_valid <= burst_valid ? !burst_ready : step && ends_burst;
    if (reset) {claim, length, burst_valid} <= 0;
    if (reset) {request_ready, has_room} <= 2'b11;
  end
endmodule
