// Gives a PE its instructions: the first from its own memory, and any beyond that from a reader of DRAM.
// All stages wait while `advance` is low. An instruction that DRAM has yet to bring leaves its stage empty.
module mesh_fetch #(
    parameter WIDTH     = 64,
    parameter WORDS     = 1024,
    parameter IS_ULTRA  = 0,
    parameter STREAMS   = 0,
    parameter PRELOAD   = 0,
    parameter IMAGES    = "",
    parameter SLOT_BITS = WORDS > 1 ? $clog2(WORDS) : 1
) (
    input  wire                 clk,
    input  wire                 clear,
    input  wire                 restart,
    input  wire                 advance,
    input  wire [         23:0] length,
    output reg                  valid_1,
    output reg  [    WIDTH-1:0] instruction_1,
    output wire                 has_more,
    input  wire                 loads_instruction,
    input  wire                 loads_stream,
    input  wire [SLOT_BITS-1:0] load_address,
    input  wire [    WIDTH-1:0] load_instruction,
    input  wire [         51:0] load_stream,
    // The reader. It has delivered all of one run's request before the next, so it is always ready for that.
    output reg                  request_valid,
    output wire [         25:0] request_address,
    output wire [         25:0] request_count,
    input  wire                 item_valid,
    output wire                 item_ready,
    input  wire [    WIDTH-1:0] item
);
  localparam LAST_WORD = WORDS - 1;

  wire [51:0] stream;
  setting_register #(.WIDTH(52), .IMAGE({IMAGES, "_stream.hex"}), .PRELOAD(STREAMS != 0 && PRELOAD != 0)) stream_register (
      .clk(clk), .load(loads_stream), .load_data(load_stream), .word(stream));
  assign {request_count, request_address} = STREAMS != 0 ? stream : 52'd0;
  wire has_stream = request_count != 0;

  // `reading` follows a word through the memory's three cycles.
  reg [SLOT_BITS-1:0] slot, last_slot;
  reg fetching;
  reg [2:0] reading;
  always @(posedge clk) begin
    last_slot <= has_stream ? LAST_WORD[SLOT_BITS-1:0] : length[SLOT_BITS-1:0] - 1'b1;
    if (clear) {slot, reading, fetching} <= {{(SLOT_BITS + 3) {1'b0}}, restart && length != 0};
    else if (advance) {slot, reading, fetching} <= {slot + 1'b1, reading[1:0], fetching, fetching && slot != last_slot};
  end

  wire [WIDTH-1:0] resident;
  deep_memory #(.WIDTH(WIDTH), .DEPTH(WORDS), .IS_ULTRA(IS_ULTRA), .IMAGE({IMAGES, "_instructions"}), .PRELOAD(PRELOAD)) instructions (
      .clk(clk), .enable(advance), .read_address(slot), .word_3(resident),
      .writes(loads_instruction), .write_address(load_address), .write_data(load_instruction));

  // The request goes out at the start, so that the reader's buffer is full when the resident words end.
  reg streaming;
  reg [23:0] left;
  assign item_ready = STREAMS != 0 && streaming && advance;
  initial request_valid = 1'b0;
  always @(posedge clk) begin
    request_valid <= restart && has_stream;
    if (clear) {streaming, left} <= {1'b0, request_count[23:0]};
    else if (item_ready && item_valid) {streaming, left} <= {left != 1, left - 1'b1};
    else if (advance && reading[2:1] == 2'b10) streaming <= has_stream;
  end

  always @(posedge clk) begin
    if (clear) valid_1 <= 1'b0;
    else if (advance) valid_1 <= reading[2] || (item_ready && item_valid);
    if (advance) instruction_1 <= STREAMS != 0 && streaming ? item : resident;
  end
  assign has_more = fetching || reading != 0 || valid_1 || (STREAMS != 0 && streaming);
endmodule
