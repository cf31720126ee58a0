// Binary64 ln a, within 1 ulp and with the same bits as the kernel. Latency 30.
// With a = 2^octave * mantissa, ln a = octave * ln 2 - ln inverse + r + r * w, where `inverse` is a short number
// from a table, r = mantissa * inverse - 1 is exact and below 2^-11, and w is a series in r.
// Words are two's complement, and a comment such as "2^-58" gives the weight of the lowest bit.
module fp_log (
    input  wire        clk,
    input  wire        enable,
    input  wire [63:0] a,
    output wire [63:0] result
);
  localparam [67:0] LN2 = 68'hb17217f7d1cf79abd;  // 2^-68

  // Stages 1 to 5: normalize a subnormal.
  wire [10:0] exponent, exponent_4;
  wire [52:0] significand, mantissa_4;
  wire [5:0] zeros_4;
  wire zero, infinite, nan;
  fp_classify classify (
      .magnitude(a[62:0]), .exponent(exponent), .significand(significand),
      .zero(zero), .infinite(infinite), .nan(nan));
  reg [52:0] significand_1;
  reg sign_1, zero_1, infinite_1, nan_1;
  always @(posedge clk)
    if (enable) {significand_1, sign_1, zero_1, infinite_1, nan_1} <= {significand, a[63], zero, infinite, nan};
  fp_normalize #(.WIDTH(53)) normalize_argument (
      .clk(clk), .enable(enable), .value(significand_1), .limit(6'd63),
      .normalized(mantissa_4), .distance(zeros_4));
  delay_line #(.WIDTH(11), .CYCLES(4)) exponents (.clk(clk), .enable(enable), .in(exponent), .out(exponent_4));

  wire [10:0] row_4 = mantissa_4[51:41];
  reg [11:0] biased_5, octave_6, octave_size_7;
  reg near_one_5;
  always @(posedge clk)
    if (enable) begin
      biased_5      <= {1'b0, exponent_4} - {6'd0, zeros_4};
      near_one_5    <= {exponent_4, row_4} == {11'd1023, 11'h000} || {exponent_4, row_4} == {11'd1022, 11'h7ff};
      octave_6      <= biased_5 - 12'd1023;
      octave_size_7 <= (octave_6 ^ {12{octave_6[11]}}) + {11'd0, octave_6[11]};
    end

  // Stages 5 to 11: r. The 1 that is taken away lies above the bits that are kept.
  wire [12:0] inverse_6;  // 2^-12
  wire [52:0] mantissa_6;
  wire [67:0] ratio_11;
  fp_log_inverses inverses (.clk(clk), .enable(enable), .address(row_4), .row(inverse_6));
  delay_line #(.WIDTH(53), .CYCLES(2)) mantissas (.clk(clk), .enable(enable), .in(mantissa_4), .out(mantissa_6));
  fp_cascade_product #(.A_WIDTH(14), .B_WIDTH(54), .LATENCY(5)) reduce (
      .clk(clk), .enable(enable), .a({1'b0, inverse_6}), .b({1'b0, mantissa_6}), .product(ratio_11));
  wire [53:0] r_11 = ratio_11[53:0];  // 2^-64

  // Stages 12 to 19: w.
  wire [46:0] w_19;  // 2^-58
  fp_log_series series (.clk(clk), .enable(enable), .r(r_11), .w(w_19));

  // Stages 12 to 16: near 1 the result is r + r * w alone, so r is shifted up and keeps its precision.
  wire near_one_12, negative_15;
  wire [52:0] zoomed_size_15;
  wire [5:0] zoom_15;
  reg [52:0] size_12;
  reg [53:0] zoomed_16;  // 2^-64
  delay_line #(.WIDTH(1), .CYCLES(7)) nearness (.clk(clk), .enable(enable), .in(near_one_5), .out(near_one_12));
  delay_line #(.WIDTH(1), .CYCLES(4)) r_signs (.clk(clk), .enable(enable), .in(r_11[53]), .out(negative_15));
  fp_normalize #(.WIDTH(53)) zoom (
      .clk(clk), .enable(enable), .value(size_12), .limit({6{near_one_12}}),
      .normalized(zoomed_size_15), .distance(zoom_15));
  always @(posedge clk)
    if (enable) begin
      size_12   <= (r_11[52:0] ^ {53{r_11[53]}}) + {52'd0, r_11[53]};
      zoomed_16 <= ({1'b0, zoomed_size_15} ^ {54{negative_15}}) + {53'd0, negative_15};
    end

  // Stages 20 to 23: r * w, less the product of the low parts.
  wire [53:0] zoomed_19;
  wire [71:0] high_product_23;  // 2^-93
  wire [51:0] low_product_22;  // 2^-97
  delay_line #(.WIDTH(54), .CYCLES(3)) zoomed_r (.clk(clk), .enable(enable), .in(zoomed_16), .out(zoomed_19));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(47), .LATENCY(4)) high_part (
      .clk(clk), .enable(enable), .a(zoomed_19[53:29]), .b(w_19), .product(high_product_23));
  fp_cascade_product #(.A_WIDTH(22), .B_WIDTH(30), .LATENCY(3)) low_part (
      .clk(clk), .enable(enable), .a(w_19[46:25]), .b({1'b0, zoomed_19[28:0]}), .product(low_product_22));

  // Stages 17 to 25: the sum, with each part of r * w rounded, and its magnitude. The sum has the octave's sign.
  // A negative multiple of ln 2 is a one's complement, so that sum is 1 too small, and inverting it negates it.
  wire [11:0] octave_size_16;
  wire [10:0] row_18;
  wire [80:0] size_20;
  wire [67:0] logarithm_20;
  wire negative_20, negative_24;
  delay_line #(.WIDTH(12), .CYCLES(9)) octaves (.clk(clk), .enable(enable), .in(octave_size_7), .out(octave_size_16));
  delay_line #(.WIDTH(1), .CYCLES(14)) early_signs (.clk(clk), .enable(enable), .in(octave_6[11]), .out(negative_20));
  delay_line #(.WIDTH(11), .CYCLES(14)) rows (.clk(clk), .enable(enable), .in(row_4), .out(row_18));
  fp_cascade_product #(.A_WIDTH(12), .B_WIDTH(69), .LATENCY(4)) ln2_multiple (
      .clk(clk), .enable(enable), .a(octave_size_16), .b({1'b0, LN2}), .product(size_20));
  fp_log_table logarithms (.clk(clk), .enable(enable), .address(row_18), .row(logarithm_20));

  // The multiple's integer part joins the sum last, which keeps the carry chains short.
  wire [77:0] multiple_20 = size_20[77:0] ^ {78{negative_20}};
  wire [77:68] whole_24;
  delay_line #(.WIDTH(11), .CYCLES(4)) wholes (
      .clk(clk), .enable(enable), .in({negative_20, multiple_20[77:68]}), .out({negative_24, whole_24}));

  reg [53:0] zoomed_20, zoomed_21;
  reg [68:0] sum_21;  // 2^-68
  reg [70:0] sum_22, sum_23, sum_24;
  reg [77:0] magnitude_25;
  always @(posedge clk)
    if (enable) begin
      zoomed_20    <= zoomed_19;
      zoomed_21    <= zoomed_20;
      sum_21       <= {1'b0, multiple_20[67:0]} + {1'b0, logarithm_20};
      sum_22       <= {2'd0, sum_21} + {{13{zoomed_21[53]}}, zoomed_21, 4'd0};
      sum_23       <= sum_22 + {{48{low_product_22[51]}}, low_product_22[51:29]} + {70'd0, low_product_22[28]};
      sum_24       <= sum_23 + {{24{high_product_23[71]}}, high_product_23[71:25]} + {70'd0, high_product_23[24]};
      magnitude_25 <= {whole_24 + {{7{sum_24[70]}}, sum_24[70:68]}, sum_24[67:0]} ^ {78{negative_24}};
    end

  // Stages 26 to 30: normalize and round. Unless it is 0, the magnitude is above 2^-13.
  wire [77:0] normalized_28;
  wire [5:0] zeros_28, zoom_28;
  wire negative_28, zero_28, infinite_28, nan_28;
  fp_normalize #(.WIDTH(78)) normalize_result (
      .clk(clk), .enable(enable), .value(magnitude_25), .limit(6'd31),
      .normalized(normalized_28), .distance(zeros_28));
  delay_line #(.WIDTH(6), .CYCLES(13)) zooms (.clk(clk), .enable(enable), .in(zoom_15), .out(zoom_28));
  delay_line #(.WIDTH(1), .CYCLES(4)) signs (.clk(clk), .enable(enable), .in(negative_24), .out(negative_28));
  delay_line #(.WIDTH(3), .CYCLES(27)) flags (
      .clk(clk), .enable(enable), .in({zero_1, infinite_1, nan_1 | (sign_1 & ~zero_1)}),
      .out({zero_28, infinite_28, nan_28}));

  reg [53:0] value_29;
  reg [11:0] exponent_29;
  reg sticky_29, sign_29, infinite_29, nan_29;
  always @(posedge clk)
    if (enable) begin
      value_29    <= normalized_28[77:24];
      sticky_29   <= |normalized_28[23:0];
      exponent_29 <= 12'd1032 - {5'd0, {1'b0, zeros_28} + {1'b0, zoom_28}};
      sign_29     <= negative_28 | zero_28;
      infinite_29 <= zero_28 | infinite_28;
      nan_29      <= nan_28;
    end
  fp_round round (
      .clk(clk), .enable(enable), .sign(sign_29), .exponent(exponent_29), .significand(value_29[53:1]),
      .guard(value_29[0]), .sticky(sticky_29), .infinite(infinite_29), .nan(nan_29), .result(result));

  wire unused_bits = &{ratio_11[67:54], high_product_23[23:0], low_product_22[27:0], size_20[80:78]};
endmodule
