// Binary64 a * b. Latency 10.
// The significands are multiplied as they are. One right shift of the product then serves both a subnormal
// operand (a shorter shift) and a subnormal result (a longer one); its distance is found meanwhile.
module fp_multiply (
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

  // Stages 1 to 7: the product.
  wire [105:0] product_7;
  fp_product multiply (.clk(clk), .enable(enable), .a(a_significand), .b(b_significand), .product(product_7));

  // Stage 1: pick the operand that may have leading zeros. If both have, the result is 0 anyway.
  reg [52:0] shorter_1;
  reg [11:0] exponent_sum_1;
  reg sign_1, any_zero_1, any_infinite_1, any_nan_1;
  always @(posedge clk)
    if (enable) begin
      shorter_1      <= a_significand[52] ? b_significand : a_significand;
      exponent_sum_1 <= {1'b0, a_exponent} + {1'b0, b_exponent};
      sign_1         <= a[63] ^ b[63];
      any_zero_1     <= a_zero | b_zero;
      any_infinite_1 <= a_infinite | b_infinite;
      any_nan_1      <= a_nan | b_nan;
    end

  // Stages 2 to 4: count them. `headroom` is how far the product's exponent lies above the least one.
  wire [5:0] zeros_4;
  wire [52:0] unused_normalized;
  fp_normalize #(.WIDTH(53)) count_zeros (
      .clk(clk), .enable(enable), .value(shorter_1), .limit(6'd63),
      .normalized(unused_normalized), .distance(zeros_4));

  wire [12:0] headroom_4;
  delay_line #(.WIDTH(13), .CYCLES(3)) headrooms (
      .clk(clk), .enable(enable), .in({1'b0, exponent_sum_1} - 13'd1024), .out(headroom_4));

  // Stage 5: the shift for either case. The product gets a 0 below it, so a shift of 52 is the plain one.
  reg [12:0] headroom_5;
  reg [10:0] subnormal_distance_5;
  reg [5:0] normal_distance_5;
  always @(posedge clk)
    if (enable) begin
      headroom_5           <= headroom_4 - {7'd0, zeros_4};
      subnormal_distance_5 <= 11'd52 - headroom_4[10:0];
      normal_distance_5    <= 6'd52 - zeros_4;
    end

  // Stage 6: choose.
  wire subnormal = headroom_5[12];
  reg [11:0] exponent_6;
  reg [6:0] distance_6;
  always @(posedge clk)
    if (enable) begin
      exponent_6 <= subnormal ? 12'd1 : headroom_5[11:0] + 12'd1;
      distance_6 <= subnormal ? subnormal_distance_5[6:0] | {7{|subnormal_distance_5[10:7]}}
                              : {1'b0, normal_distance_5};
    end

  // Stages 8 to 10: shift and round.
  wire [11:0] exponent_7;
  wire [6:0] distance_7;
  wire sign_7, infinite_7, nan_7;
  delay_line #(.WIDTH(19), .CYCLES(1)) scales (
      .clk(clk), .enable(enable), .in({exponent_6, distance_6}), .out({exponent_7, distance_7}));
  delay_line #(.WIDTH(3), .CYCLES(6)) flags (
      .clk(clk), .enable(enable), .in({sign_1, any_infinite_1, any_nan_1 | (any_infinite_1 & any_zero_1)}),
      .out({sign_7, infinite_7, nan_7}));
  fp_pack #(.WIDTH(107), .DISTANCE_BITS(7)) pack (
      .clk(clk), .enable(enable), .sign(sign_7), .exponent(exponent_7), .value({product_7, 1'b0}),
      .inexact(1'b0), .distance(distance_7), .infinite(infinite_7), .nan(nan_7), .result(result));
endmodule
