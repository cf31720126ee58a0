// Binary64 a + b, or a - b when `subtract` is set. Latency 8.
// One path: order the operands, align the smaller, add, normalize, round.
module fp_add (
    input  wire        clk,
    input  wire        enable,
    input  wire        subtract,
    input  wire [63:0] a,
    input  wire [63:0] b,
    output wire [63:0] result
);
  // Stage 1: compare the magnitudes.
  wire a_hidden = |a[62:52];
  wire b_hidden = |b[62:52];

  reg [10:0] a_exponent_1, b_exponent_1;
  reg [52:0] a_significand_1, b_significand_1;
  reg a_sign_1, opposite_1, swap_1, both_special_1;
  always @(posedge clk)
    if (enable) begin
      a_exponent_1    <= {a[62:53], a[52] | ~a_hidden};
      b_exponent_1    <= {b[62:53], b[52] | ~b_hidden};
      a_significand_1 <= {a_hidden, a[51:0]};
      b_significand_1 <= {b_hidden, b[51:0]};
      a_sign_1        <= a[63];
      opposite_1      <= a[63] ^ b[63] ^ subtract;
      swap_1          <= a[62:0] < b[62:0];
      both_special_1  <= &{a[62:52], b[62:52]};
    end

  // Stage 2: put the larger first, so that the sum is never negative.
  wire [10:0] larger_exponent = swap_1 ? b_exponent_1 : a_exponent_1;
  wire [10:0] gap = larger_exponent - (swap_1 ? a_exponent_1 : b_exponent_1);

  reg [52:0] larger_2, smaller_2;
  reg [10:0] exponent_2;
  reg [5:0] distance_2;
  reg sign_2, opposite_2, both_special_2;
  always @(posedge clk)
    if (enable) begin
      larger_2       <= swap_1 ? b_significand_1 : a_significand_1;
      smaller_2      <= swap_1 ? a_significand_1 : b_significand_1;
      exponent_2     <= larger_exponent;
      distance_2     <= gap[5:0] | {6{|gap[10:6]}};
      sign_2         <= a_sign_1 ^ (swap_1 & opposite_1);
      opposite_2     <= opposite_1;
      both_special_2 <= both_special_1;
    end

  // Stage 3: align the smaller, with guard, round and sticky bits. An infinity or NaN is always the larger.
  wire [54:0] coarse, aligned;
  wire coarse_lost, fine_lost;
  fp_shift_right #(.WIDTH(55), .KEPT(55), .DISTANCE_BITS(6)) coarse_shift (
      .value({smaller_2, 2'd0}), .distance({distance_2[5:4], 4'd0}), .shifted(coarse), .lost(coarse_lost));
  fp_shift_right #(.WIDTH(55), .KEPT(55), .DISTANCE_BITS(4)) fine_shift (
      .value(coarse), .distance(distance_2[3:0]), .shifted(aligned), .lost(fine_lost));

  reg [52:0] larger_3;
  reg [55:0] smaller_3;
  reg [10:0] exponent_3;
  reg sign_3, opposite_3, special_3, invalid_3;
  always @(posedge clk)
    if (enable) begin
      larger_3   <= larger_2;
      smaller_3  <= {aligned, coarse_lost | fine_lost};
      exponent_3 <= exponent_2;
      sign_3     <= sign_2;
      opposite_3 <= opposite_2;
      special_3  <= &exponent_2;
      invalid_3  <= |larger_2[51:0] | (both_special_2 & opposite_2);
    end

  // Stage 4: one carry chain adds or subtracts, as x + y = x - ~y - 1. The extra low bit borrows that 1.
  wire [56:0] sum;
  wire unused_borrow;
  assign {sum, unused_borrow} = {1'b0, larger_3, 4'd0} - ({1'b0, smaller_3, 1'b0} ^ {58{~opposite_3}});

  reg [56:0] sum_4;
  reg [10:0] exponent_4;
  reg [5:0] limit_4;
  always @(posedge clk)
    if (enable) begin
      sum_4      <= sum;
      exponent_4 <= exponent_3;
      limit_4    <= exponent_3[5:0] | {6{|exponent_3[10:6]}};
    end

  // Stages 5 to 7: normalize, but not below the least exponent.
  wire [56:0] sum_7;
  wire [5:0] distance_7;
  fp_normalize #(.WIDTH(57)) normalize (
      .clk(clk), .enable(enable), .value(sum_4), .limit(limit_4), .normalized(sum_7), .distance(distance_7));

  wire [10:0] carry_exponent_7;
  wire sign_7, opposite_7, special_7, nan_7;
  delay_line #(.WIDTH(11), .CYCLES(3)) exponents (
      .clk(clk), .enable(enable), .in(exponent_4 + 11'd1), .out(carry_exponent_7));
  delay_line #(.WIDTH(4), .CYCLES(4)) flags (
      .clk(clk), .enable(enable), .in({sign_3, opposite_3, special_3, special_3 & invalid_3}),
      .out({sign_7, opposite_7, special_7, nan_7}));

  // Meanwhile, the sticky bit. The sum has bits below its guard only if it shifts by at most two places.
  wire sticky = sum_4[0] | (sum_4[1] & |sum_4[56:55]) | (sum_4[2] & sum_4[56]);
  wire sticky_7, nonzero_7;
  wire unused_low = &sum_7[2:0];
  delay_line #(.WIDTH(2), .CYCLES(3)) summaries (
      .clk(clk), .enable(enable), .in({sticky, |sum_4}), .out({sticky_7, nonzero_7}));

  // Stage 8: round. Operands that cancel give +0.
  fp_round round (
      .clk(clk), .enable(enable), .sign(sign_7 & (nonzero_7 | ~opposite_7)),
      .exponent({1'b0, carry_exponent_7 - {5'd0, distance_7}}), .significand(sum_7[56:4]), .guard(sum_7[3]),
      .sticky(sticky_7), .infinite(special_7), .nan(nan_7), .result(result));
endmodule
