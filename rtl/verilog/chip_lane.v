// A lane reads a word from any memory, multiplies it by a weight, adds it to a sum, and may write the sum to any memory.
// The adder feeds itself through a register, so the lane carries ADD_LATENCY + 1 sums, and gives each a term in turn.
module chip_lane #(
    parameter TERM_WORDS       = 32,
    parameter IS_ULTRA         = 0,
    parameter WEIGHT_WORDS     = 32,
    parameter PLACE_BITS       = 14,  // a node and a word
    parameter JUNCTIONS        = 1,
    parameter LINKS            = 1,
    parameter MESH_LEAD        = 0,
    parameter IS_HOSTED        = 0,   // whether the host reaches the memories through this lane
    parameter ADD_LATENCY      = 8,
    parameter ADD_PADDING      = 0,
    parameter MULTIPLY_LATENCY = 10,
    parameter MULTIPLY_PADDING = 0,
    parameter TERM_BITS        = TERM_WORDS > 1 ? $clog2(TERM_WORDS) : 1,
    parameter WEIGHT_BITS      = WEIGHT_WORDS > 1 ? $clog2(WEIGHT_WORDS) : 1,
    parameter WIDTH            = 3 + WEIGHT_BITS + 2 * PLACE_BITS
) (
    input  wire                    clk,
    input  wire                    next_enable,
    input  wire [   TERM_BITS-1:0] row,
    input  wire                    is_resident_3,
    input  wire                    is_streamed_3,
    input  wire [       WIDTH-1:0] streamed_3,
    // The junctions. The mesh's takes each read earlier, since its memories answer later.
    output wire [    PLACE_BITS:0] early_read,
    output wire [    PLACE_BITS:0] read,
    input  wire [64*JUNCTIONS-1:0] answers,
    output reg  [    PLACE_BITS:0] write,
    output wire [            63:0] value,
    // The host, while the chip is idle. Its value comes with its place, and `operand` answers its read.
    input  wire                    host_reads,
    input  wire                    host_writes,
    input  wire [  PLACE_BITS-1:0] host_place,
    input  wire [            63:0] host_value,
    output wire                    has_operand,
    output reg  [            63:0] operand,
    // From bit 0: terms, weights.
    input  wire [             1:0] load,
    input  wire [            27:0] load_address,
    input  wire [       WIDTH-1:0] load_term,
    input  wire [            63:0] load_weight
);
  // Ticks from the issue of a term.
  localparam OPERAND = MESH_LEAD + 8 + 2 * LINKS, PRODUCT = OPERAND + MULTIPLY_LATENCY, SUM = PRODUCT + ADD_LATENCY;
  localparam [63:0] ONE = 64'h3ff0_0000_0000_0000, MINUS_ZERO = {1'b1, 63'd0};
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  wire unused_bits = &load_address;

  wire [WIDTH-1:0] resident_3;
  deep_memory #(.WIDTH(WIDTH), .DEPTH(TERM_WORDS), .IS_ULTRA(IS_ULTRA)) terms (
      .clk(clk), .enable(enable), .read_address(row), .word_3(resident_3),
      .writes(load[0]), .write_address(load_address[TERM_BITS-1:0]), .write_data(load_term));
  reg [PLACE_BITS-1:0] source, target;
  reg [WEIGHT_BITS-1:0] weight_number;
  reg reads, is_first, writes;
  always @(posedge clk)
    if (enable) begin
      {target, source, weight_number, writes, is_first, reads} <= is_resident_3 ? resident_3 : is_streamed_3 ? streamed_3 : 0;
      if (IS_HOSTED != 0 && host_reads) {reads, source} <= {1'b1, host_place};
    end
  assign early_read = {reads, source};
  delay_line #(.WIDTH(PLACE_BITS + 1), .CYCLES(MESH_LEAD)) to_banks (.clk(clk), .enable(enable), .in(early_read), .out(read));

  wire is_answered, begins_sum;
  wire [WEIGHT_BITS-1:0] weight_address;
  wire [PLACE_BITS:0] next_write;
  delay_line #(.CYCLES(OPERAND - 1)) reading (.clk(clk), .enable(enable), .in(reads), .out(is_answered));
  delay_line answered (.clk(clk), .enable(enable), .in(is_answered), .out(has_operand));
  delay_line #(.WIDTH(WEIGHT_BITS), .CYCLES(OPERAND - 3)) weighing (.clk(clk), .enable(enable), .in(weight_number), .out(weight_address));
  delay_line #(.CYCLES(PRODUCT - 1)) firsts (.clk(clk), .enable(enable), .in(is_first), .out(begins_sum));
  delay_line #(.WIDTH(PLACE_BITS + 1), .CYCLES(SUM - 2)) targets (.clk(clk), .enable(enable), .in({writes, target}), .out(next_write));

  reg [63:0] answer, carried;
  integer junction;
  always @* begin
    answer = is_answered ? 64'd0 : ONE;
    for (junction = 0; junction < JUNCTIONS; junction = junction + 1) answer = answer | answers[64*junction+:64];
  end

  wire [63:0] weight, raw_product, product, raw_sum, sum;
  deep_memory #(.DEPTH(WEIGHT_WORDS)) weights (
      .clk(clk), .enable(enable), .read_address(weight_address), .word_3(weight),
      .writes(load[1]), .write_address(load_address[WEIGHT_BITS-1:0]), .write_data(load_weight));
  fp_multiply multiplier (.clk(clk), .enable(enable), .a(weight), .b(operand), .result(raw_product));
  unit_padding #(.CYCLES(MULTIPLY_PADDING)) product_padding (.clk(clk), .enable(enable), .in(raw_product), .out(product));
  fp_add adder (.clk(clk), .enable(enable), .subtract(1'b0), .a(carried), .b(product), .result(raw_sum));
  unit_padding #(.CYCLES(ADD_PADDING)) sum_padding (.clk(clk), .enable(enable), .in(raw_sum), .out(sum));

  reg [2:1] is_hosts;
  reg [63:0] hosts_1, hosts_2;
  always @(posedge clk)
    if (enable) begin
      // Adding to -0 changes no bit.
      {operand, carried} <= {answer, begins_sum ? MINUS_ZERO : sum};
      write <= IS_HOSTED != 0 && host_writes ? {1'b1, host_place} : next_write;
      {is_hosts, hosts_1, hosts_2} <= {is_hosts[1], host_writes, host_value, hosts_1};
    end
  assign value = IS_HOSTED != 0 && is_hosts[2] ? hosts_2 : sum;
endmodule
