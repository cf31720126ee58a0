// Binary64 a / b. Latency 38.
module fp_divide (
    input  wire        clk,
    input  wire        enable,
    input  wire [63:0] a,
    input  wire [63:0] b,
    output wire [63:0] result
);
  wire [10:0] a_exponent, b_exponent;
  wire [52:0] a_significand, b_significand;
  wire a_zero, a_infinite, a_nan, b_zero, b_infinite, b_nan;
  fp_classify classify_a (
      .magnitude(a[62:0]), .exponent(a_exponent), .significand(a_significand),
      .zero(a_zero), .infinite(a_infinite), .nan(a_nan));
  fp_classify classify_b (
      .magnitude(b[62:0]), .exponent(b_exponent), .significand(b_significand),
      .zero(b_zero), .infinite(b_infinite), .nan(b_nan));

  // Stage 1: classify.
  reg [52:0] a_significand_1, b_significand_1;
  reg [12:0] exponent_gap_1;
  reg sign_1, vanishes_1, explodes_1, any_nan_1;
  always @(posedge clk)
    if (enable) begin
      a_significand_1 <= a_significand;
      b_significand_1 <= b_significand;
      exponent_gap_1  <= {2'd0, a_exponent} - {2'd0, b_exponent};
      sign_1          <= a[63] ^ b[63];
      vanishes_1      <= a_zero | b_infinite;
      explodes_1      <= a_infinite | b_zero;
      any_nan_1       <= a_nan | b_nan;
    end

  // Stages 2 to 4: normalize subnormal operands.
  wire [52:0] dividend_4, divisor_4;
  wire [5:0] a_zeros_4, b_zeros_4;
  fp_normalize #(.WIDTH(53)) normalize_a (
      .clk(clk), .enable(enable), .value(a_significand_1), .limit(6'd63),
      .normalized(dividend_4), .distance(a_zeros_4));
  fp_normalize #(.WIDTH(53)) normalize_b (
      .clk(clk), .enable(enable), .value(b_significand_1), .limit(6'd63),
      .normalized(divisor_4), .distance(b_zeros_4));

  // Stages 5 to 35: divide.
  wire [54:0] quotient_35;
  wire inexact_35;
  fp_quotient divide (
      .clk(clk), .enable(enable), .dividend(dividend_4), .divisor(divisor_4),
      .quotient(quotient_35), .inexact(inexact_35));

  // Meanwhile, the biased exponent of a quotient below 1.
  wire [12:0] exponent_4;
  delay_line #(.WIDTH(13), .CYCLES(3)) early_exponents (
      .clk(clk), .enable(enable), .in(exponent_gap_1 + 13'd1022), .out(exponent_4));

  reg [12:0] exponent_5, exponent_6;
  reg [5:0] b_zeros_5;
  always @(posedge clk)
    if (enable) begin
      exponent_5 <= exponent_4 - {7'd0, a_zeros_4};
      b_zeros_5  <= b_zeros_4;
      exponent_6 <= exponent_5 + {7'd0, b_zeros_5};
    end

  wire [12:0] exponent_33;
  wire sign_34, vanishes_34, explodes_34, any_nan_34;
  delay_line #(.WIDTH(13), .CYCLES(27)) exponents (
      .clk(clk), .enable(enable), .in(exponent_6), .out(exponent_33));
  delay_line #(.WIDTH(4), .CYCLES(33)) flags (
      .clk(clk), .enable(enable), .in({sign_1, vanishes_1, explodes_1, any_nan_1}),
      .out({sign_34, vanishes_34, explodes_34, any_nan_34}));

  // Stages 34 and 35: a subnormal result shifts right by its shortfall, and a zero shifts out altogether.
  reg [12:0] shortfall_34;
  reg [11:0] exponent_34, exponent_35;
  reg [5:0] distance_35;
  reg sign_35, infinite_35, nan_35;
  wire normal = shortfall_34[12];
  always @(posedge clk)
    if (enable) begin
      shortfall_34 <= 13'd1 - exponent_33;
      exponent_34  <= exponent_33[11:0];

      exponent_35  <= normal ? exponent_34 : 12'd1;
      distance_35  <= {6{vanishes_34}} | (normal ? 6'd0 : shortfall_34[5:0] | {6{|shortfall_34[11:6]}});
      sign_35      <= sign_34;
      infinite_35  <= explodes_34;
      nan_35       <= any_nan_34 | (vanishes_34 & explodes_34);
    end

  // Stages 36 to 38: shift and round.
  fp_pack #(.WIDTH(55), .DISTANCE_BITS(6)) pack (
      .clk(clk), .enable(enable), .sign(sign_35), .exponent(exponent_35), .value(quotient_35),
      .inexact(inexact_35), .distance(distance_35), .infinite(infinite_35), .nan(nan_35), .result(result));
endmodule
