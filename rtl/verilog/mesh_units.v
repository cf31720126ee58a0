// A PE's adder, multiplier and divider, and the reservations by which they share one write port.
// Each unit is padded to its LATENCY by its PADDING.
module mesh_units #(
    parameter PLACE_BITS       = 11,
    parameter ADD_LATENCY      = 8,
    parameter ADD_PADDING      = 0,
    parameter MULTIPLY_LATENCY = 10,
    parameter MULTIPLY_PADDING = 0,
    parameter DIVIDE_LATENCY   = 57,
    parameter DIVIDE_PADDING   = 0
) (
    input  wire                  clk,
    input  wire                  clear,
    // The last two stages of the PE. The instruction in the last fires when they advance.
    input  wire                  advance,
    input  wire [           2:0] next_opcode,
    input  wire [          63:0] a,
    input  wire [          63:0] b,
    input  wire [PLACE_BITS-1:0] place,          // where its result goes
    output reg                   has_slot,       // also high if it has no operation
    // The write port.
    output wire                  writes,
    output wire [PLACE_BITS-1:0] written_place,
    output wire [          63:0] written_value,
    output reg                   pending         // a result is being written, or will be
);
  localparam [2:0] ADD = 3'd2, SUBTRACT = 3'd3, MULTIPLY = 3'd4, DIVIDE = 3'd5;
  localparam ADD_WAIT = 2;
  localparam OTHER_LATENCY = MULTIPLY_LATENCY > DIVIDE_LATENCY ? MULTIPLY_LATENCY : DIVIDE_LATENCY;
  localparam AHEAD = ADD_LATENCY + ADD_WAIT > OTHER_LATENCY ? ADD_LATENCY + ADD_WAIT : OTHER_LATENCY;

  reg [2:0] opcode;
  always @(posedge clk)
    if (clear) opcode <= 3'd0;
    else if (advance) opcode <= next_opcode;

  wire [63:0] raw_sum, raw_product, raw_quotient, sum, product, quotient;
  fp_add adder (.clk(clk), .enable(1'b1), .subtract(opcode[0]), .a(a), .b(b), .result(raw_sum));
  fp_multiply multiplier (.clk(clk), .enable(1'b1), .a(a), .b(b), .result(raw_product));
  fp_divide divider (.clk(clk), .enable(1'b1), .a(a), .b(b), .result(raw_quotient));
  unit_padding #(.CYCLES(ADD_PADDING)) add_padding (.clk(clk), .enable(1'b1), .in(raw_sum), .out(sum));
  unit_padding #(.CYCLES(MULTIPLY_PADDING)) multiply_padding (.clk(clk), .enable(1'b1), .in(raw_product), .out(product));
  unit_padding #(.CYCLES(DIVIDE_PADDING)) divide_padding (.clk(clk), .enable(1'b1), .in(raw_quotient), .out(quotient));

  // In these sets, bit n stands for the write port n cycles from now.
  // Gives whether an operation finds a slot that is not `taken`, and the slot that it claims.
  function [AHEAD+1:0] choose(input [2:0] operation, input [AHEAD:0] taken);
    reg [AHEAD:0] wanted;
    begin
      wanted = 0;
      if (operation == MULTIPLY) wanted[MULTIPLY_LATENCY] = 1'b1;
      if (operation == DIVIDE) wanted[DIVIDE_LATENCY] = 1'b1;
      if (operation == ADD || operation == SUBTRACT)
        wanted[ADD_LATENCY+:ADD_WAIT+1] = !taken[ADD_LATENCY] ? 3'b001 : !taken[ADD_LATENCY+1] ? 3'b010 : 3'b100;
      choose = {(wanted & taken) == 0, wanted};
    end
  endfunction

  // The claim is chosen a cycle ahead for both outcomes, since `advance` depends on it.
  reg [AHEAD:0] reserved, claim;
  wire [AHEAD:0] after_firing = (reserved | claim) >> 1;
  wire [AHEAD:0] after_waiting = reserved >> 1;
  wire [AHEAD+1:0] next_choice = choose(next_opcode, after_firing);
  wire [AHEAD+1:0] renewed_choice = choose(opcode, after_waiting);
  always @(posedge clk)
    if (clear) {has_slot, claim, reserved} <= {1'b1, {2 * (AHEAD + 1) {1'b0}}};
    else {has_slot, claim, reserved} <= advance ? {next_choice, after_firing} : {renewed_choice, after_waiting};
  always @(posedge clk) pending <= !clear && (advance ? after_firing != 0 : after_waiting != 0);
  assign writes = reserved[0];

  // A ticket travels with each reservation. A free slot takes one whether or not it fires, which keeps `advance` off
  // this path. Between the few slots that can be claimed, tickets pass through shift-register LUTs.
  localparam [1:0] SUM = 2'd0, LATE_SUM = 2'd1, PRODUCT = 2'd2, QUOTIENT = 2'd3;
  localparam TICKET_BITS = PLACE_BITS + 3;
  wire [1:0] unit = opcode == MULTIPLY ? PRODUCT : opcode == DIVIDE ? QUOTIENT : claim[ADD_LATENCY] ? SUM : LATE_SUM;
  wire [TICKET_BITS-1:0] issued = {place, unit, claim[ADD_LATENCY+ADD_WAIT]};
  wire [TICKET_BITS-1:0] tickets[0:AHEAD];
  assign tickets[AHEAD] = issued;
  genvar slot;
  generate
    for (slot = 1; slot <= AHEAD; slot = slot + 1) begin : slots
      localparam IS_CLAIMED = slot == MULTIPLY_LATENCY || slot == DIVIDE_LATENCY ||
          (slot >= ADD_LATENCY && slot <= ADD_LATENCY + ADD_WAIT);
      wire [TICKET_BITS-1:0] next = IS_CLAIMED && !reserved[slot] ? issued : tickets[slot];
      // A shift-register LUT is too slow for the ticket that every stage watches.
      if (slot == 1) begin : last
        local_register #(.WIDTH(TICKET_BITS)) passed (.clk(clk), .enable(1'b1), .in(next), .out(tickets[0]));
      end else begin : earlier
        reg [TICKET_BITS-1:0] passed;
        always @(posedge clk) passed <= next;
        assign tickets[slot-1] = passed;
      end
    end
  endgenerate

  // The sum that has waited is chosen a cycle early, which leaves one LUT before the write port.
  wire next_waits_twice = tickets[1][0];
  reg [63:0] previous_sum, late_sum;
  always @(posedge clk) {previous_sum, late_sum} <= {sum, next_waits_twice ? previous_sum : sum};

  wire [1:0] source;
  wire unused_wait;
  assign {written_place, source, unused_wait} = tickets[0];
  assign written_value = source == SUM ? sum : source == LATE_SUM ? late_sum : source == PRODUCT ? product : quotient;
endmodule
