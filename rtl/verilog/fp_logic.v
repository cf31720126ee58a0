// Signs, comparisons, truth values, floor and selection on binary64. Latency 2.
// A truth value is 1.0 or 0.0, and any operand but a zero is true. Operands that an operation ignores may be unknown.
module fp_logic (
    input  wire        clk,
    input  wire        enable,
    input  wire [ 4:0] opcode,
    input  wire [63:0] a,
    input  wire [63:0] b,
    input  wire        condition,  // SELECT gives condition ? a : b
    output reg  [63:0] result
);
  localparam [4:0] NEG = 5'd9, ABS = 5'd10, MIN = 5'd11, MAX = 5'd12, FLOOR = 5'd13, LT = 5'd14, LE = 5'd15;
  localparam [4:0] EQ = 5'd16, NE = 5'd17, AND = 5'd18, OR = 5'd19, NOT = 5'd20, SELECT = 5'd21;
  localparam LOW = 20;
  localparam [62:0] ONE = {11'd1023, 52'd0};

  // Stage 1: compare the magnitudes, and mark the fraction bits that floor drops.
  wire a_has_fraction = |a[51:0];
  wire b_has_fraction = |b[51:0];
  wire is_floor = opcode == FLOOR;

  // The exponent fields 1024 to 1087 stand for 2^1 to 2^64.
  wire below_two = a[62:52] == 11'd1023;
  wire [51:0] below_point = {52{below_two}} | (a[62:58] == 5'b10000 ? {1'b0, {51{1'b1}}} >> a[57:52] : 52'd0);

  // Adding the mask to a negative number carries into its integer part unless the dropped bits are all 0.
  // The low bits are added now and the others in stage 2. Operations other than floor have an empty mask.
  wire [LOW:0] low_sum = {1'b0, a[LOW-1:0]} + {1'b0, below_point[LOW-1:0] & {LOW{is_floor & a[63]}}};

  reg [63:0] a_1, b_1;
  reg [51:0] dropped_1;
  reg [4:0] opcode_1;
  reg condition_1, smaller_1, same_1, a_zero_1, b_zero_1, unordered_1, floor_of_fraction_1, low_carry_1;
  always @(posedge clk)
    if (enable) begin
      a_1                 <= {opcode == NEG ? ~a[63] : opcode == ABS ? 1'b0 : a[63], a[62:LOW], low_sum[LOW-1:0]};
      b_1                 <= b;
      opcode_1            <= opcode;
      condition_1         <= condition;
      smaller_1           <= a[62:0] < b[62:0];
      same_1              <= a[62:0] == b[62:0];
      a_zero_1            <= ~|a[62:52] & ~a_has_fraction;
      b_zero_1            <= ~|b[62:52] & ~b_has_fraction;
      unordered_1         <= (&a[62:52] & a_has_fraction) | (&b[62:52] & b_has_fraction);
      dropped_1           <= is_floor ? below_point : 52'd0;
      low_carry_1         <= low_sum[LOW];
      floor_of_fraction_1 <= is_floor & ~a[62] & ~below_two;
    end

  // Stage 2: decide.
  wire a_negative = a_1[63];
  wire same_sign = a_negative == b_1[63];
  wire equal = ~unordered_1 & same_1 & (same_sign | a_zero_1);
  wire unequal = ~unordered_1 & ~equal;
  wire a_first = a_negative ^ (same_sign & smaller_1);
  wire less = unequal & a_first;
  wire greater = unequal & ~a_first;

  reg take_b, gives_truth, truth;
  always @* begin
    {take_b, gives_truth, truth} = 3'b000;
    case (opcode_1)
      MIN:     take_b = greater;
      MAX:     take_b = less;
      SELECT:  take_b = ~condition_1;
      LT:      {gives_truth, truth} = {1'b1, less};
      LE:      {gives_truth, truth} = {1'b1, less | equal};
      EQ:      {gives_truth, truth} = {1'b1, equal};
      NE:      {gives_truth, truth} = {1'b1, ~equal};
      AND:     {gives_truth, truth} = {1'b1, ~a_zero_1 & ~b_zero_1};
      OR:      {gives_truth, truth} = {1'b1, ~a_zero_1 | ~b_zero_1};
      NOT:     {gives_truth, truth} = {1'b1, a_zero_1};
      default: ;
    endcase
  end

  // The sum is written x - ~y - 1 because synthesis keeps the order of a subtraction's operands, and then needs one
  // LUT a bit. The extra low bit borrows that 1 unless there is a carry.
  wire [62:0] dropped = {11'd0, dropped_1};
  wire [62:LOW] addend = a_negative ? dropped[62:LOW] : 0;
  wire [62:0] raised;
  wire unused_borrow;
  assign {raised[62:LOW], unused_borrow} = {a_1[62:LOW], low_carry_1} - ~{addend, 1'b0};
  assign raised[LOW-1:0] = a_1[LOW-1:0];
  wire [63:0] passed = take_b ? b_1 : {a_negative, raised & ~dropped};

  // Truth values and the floor of a number below 1 in magnitude are 0 or 1.
  wire zero_or_one = gives_truth | floor_of_fraction_1;
  wire one = gives_truth ? truth : a_negative & ~a_zero_1;

  always @(posedge clk)
    if (enable) result <= zero_or_one ? {a_negative & ~gives_truth, one ? ONE : 63'd0} : passed;
endmodule
