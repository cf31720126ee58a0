// Binary64 e^a, within 1 ulp and with the same bits as the kernel. Latency 30.
// e^a = 2^octave * head * e^r, where `head` is a 14-bit number from a table and |r| < 2^-11.5.
// Words are two's complement, and a comment such as "2^-58" gives the weight of the lowest bit.
module fp_exp (
    input  wire        clk,
    input  wire        enable,
    input  wire [63:0] a,
    output wire [63:0] result
);
  localparam [67:0] LN2 = 68'hb17217f7d1cf79abd;  // 2^-68
  localparam [17:0] LOG2_E = 18'd94548;  // 2^-16

  // Stages 1 to 5: to fixed point, rounding toward zero. A magnitude of 1024 or more is `huge`.
  wire [10:0] distance = 11'd1032 - a[62:52];
  reg [51:0] fraction_1;
  reg [6:0] distance_1;
  reg [3:0] distance_2;
  reg [67:0] magnitude_2, magnitude_3;
  reg [35:0] low_4;
  reg [67:36] high_4;
  reg [68:0] fixed_5;  // 2^-58
  reg huge_1, nan_1, sign_1, sign_2, carry_4;
  (* shreg_extract = "no" *) reg sign_3, sign_4;
  always @(posedge clk)
    if (enable) begin
      fraction_1  <= a[51:0];
      distance_1  <= {distance[6:4] | {3{|distance[10:7]}}, distance[3:0]};
      huge_1      <= a[62:52] > 11'd1032;
      nan_1       <= &a[62:52] & |a[51:0];
      sign_1      <= a[63];

      magnitude_2 <= {1'b1, fraction_1, 15'd0} >> {distance_1[6:4], 4'd0};
      distance_2  <= distance_1[3:0];
      sign_2      <= sign_1;

      magnitude_3 <= magnitude_2 >> distance_2;
      sign_3      <= sign_2;

      {carry_4, low_4} <= {1'b0, magnitude_3[35:0] ^ {36{sign_3}}} + {36'd0, sign_3};
      high_4      <= magnitude_3[67:36];
      sign_4      <= sign_3;

      fixed_5     <= {({1'b0, high_4} ^ {33{sign_4}}) + {32'd0, carry_4}, low_4};
    end

  // Stages 6 and 7: the nearest octave, from the leading bits.
  wire [35:0] octaves_6;  // 2^-23
  fp_cascade_product #(.A_WIDTH(18), .B_WIDTH(18), .LATENCY(1)) to_octaves (
      .clk(clk), .enable(enable), .a(fixed_5[68:51]), .b(LOG2_E), .product(octaves_6));
  (* keep *) reg [11:0] octave_7;  // or its sum would move into the slow pre-adders of the DSP blocks below
  always @(posedge clk) if (enable) octave_7 <= octaves_6[34:23] + {11'd0, octaves_6[22]};

  // Stages 8 to 11: take away octave * ln 2, but for its tail. What is left is below 1/2, so high bits may wrap.
  wire [54:0] multiple_10;  // 2^-42
  wire [38:0] tail_11;  // 2^-68
  wire [57:0] fixed_10;
  fp_cascade_product #(.A_WIDTH(12), .B_WIDTH(43), .LATENCY(3)) ln2_high (
      .clk(clk), .enable(enable), .a(octave_7), .b({1'b0, LN2[67:26]}), .product(multiple_10));
  fp_cascade_product #(.A_WIDTH(12), .B_WIDTH(27), .LATENCY(4)) ln2_low (
      .clk(clk), .enable(enable), .a(octave_7), .b({1'b0, LN2[25:0]}), .product(tail_11));
  delay_line #(.WIDTH(58), .CYCLES(5)) arguments (
      .clk(clk), .enable(enable), .in(fixed_5[57:0]), .out(fixed_10));
  reg [57:0] reduced_11;  // 2^-58
  always @(posedge clk) if (enable) reduced_11 <= {fixed_10[57:16] - multiple_10[41:0], fixed_10[15:0]};

  // Stages 12 to 14: the top 11 bits pick a row, and its offset takes ln head away from the rest.
  wire [13:0] head_13;  // 2^-13
  wire [47:0] offset_13;
  fp_exp_table look_up (
      .clk(clk), .enable(enable), .address(reduced_11[57:47]), .row({head_13, offset_13}));
  reg [47:0] within_row_12, within_row_13, r_14;  // 2^-58
  always @(posedge clk)
    if (enable) begin
      within_row_12 <= {1'b0, reduced_11[46:0]} - {{19{tail_11[38]}}, tail_11[38:10]};
      within_row_13 <= within_row_12;
      r_14          <= within_row_13 + offset_13;
    end

  // Stages 15 to 22: e^r - 1.
  wire [47:0] series_22;  // 2^-58
  fp_exp_series series (.clk(clk), .enable(enable), .r(r_14), .sum(series_22));

  // Stages 23 to 26: the mantissa, head + head * series, which lies between 0.69 and 1.45.
  wire [13:0] head_22, head_25;
  wire [62:0] product_25;  // 2^-71
  delay_line #(.WIDTH(14), .CYCLES(9)) heads (.clk(clk), .enable(enable), .in(head_13), .out(head_22));
  delay_line #(.WIDTH(14), .CYCLES(3)) later_heads (.clk(clk), .enable(enable), .in(head_22), .out(head_25));
  fp_cascade_product #(.A_WIDTH(15), .B_WIDTH(48), .LATENCY(3)) scale (
      .clk(clk), .enable(enable), .a({1'b0, head_22}), .b(series_22), .product(product_25));

  wire [11:0] octave_25;
  wire huge_26, nan_26, sign_26;
  delay_line #(.WIDTH(12), .CYCLES(18)) octaves (.clk(clk), .enable(enable), .in(octave_7), .out(octave_25));
  delay_line #(.WIDTH(2), .CYCLES(25)) flags (
      .clk(clk), .enable(enable), .in({huge_1, nan_1}), .out({huge_26, nan_26}));
  delay_line #(.WIDTH(1), .CYCLES(22)) signs (.clk(clk), .enable(enable), .in(sign_4), .out(sign_26));

  reg [71:17] mantissa_26;
  reg sticky_26;
  reg [12:0] exponent_26;  // biased, of the mantissa's bit 70
  reg [11:0] shortfall_26;  // how far that lies below the least exponent
  always @(posedge clk)
    if (enable) begin
      mantissa_26  <= {head_25 + {{9{product_25[62]}}, product_25[62:58]}, product_25[57:17]};
      sticky_26    <= |product_25[16:0];
      exponent_26  <= {octave_25[11], octave_25} + 13'd1022;
      shortfall_26 <= -12'd1021 - octave_25;
    end

  // Stage 27: round to 53 bits. A subnormal result is rounded again below, as software's scaling rounds it.
  wire above_one = mantissa_26[71];
  wire round_up = above_one ? mantissa_26[18] & (mantissa_26[19] | mantissa_26[17] | sticky_26)
                            : mantissa_26[17] & (mantissa_26[18] | sticky_26);
  wire [71:18] rounded = {mantissa_26[71:19], mantissa_26[18] | above_one} + {53'd0, round_up};
  wire subnormal = exponent_26[12] | exponent_26 == 13'd0;

  reg [54:0] value_27;
  reg [11:0] exponent_27;
  reg [5:0] distance_27;
  reg infinite_27, nan_27;
  always @(posedge clk)
    if (enable) begin
      value_27    <= {rounded[71:19], rounded[18] & ~above_one, 1'b0};
      exponent_27 <= subnormal ? 12'd1 : exponent_26[11:0];
      distance_27 <= {6{huge_26}} | (subnormal ? shortfall_26[5:0] | {6{|shortfall_26[11:6]}} : 6'd0);
      infinite_27 <= huge_26 & ~sign_26;
      nan_27      <= nan_26;
    end

  // Stages 28 to 30.
  fp_pack #(.WIDTH(55), .DISTANCE_BITS(6)) pack (
      .clk(clk), .enable(enable), .sign(1'b0), .exponent(exponent_27), .value(value_27), .inexact(1'b0),
      .distance(distance_27), .infinite(infinite_27), .nan(nan_27), .result(result));

  wire unused_bits = &{octaves_6[35], octaves_6[21:0], multiple_10[54:42], tail_11[9:0]};
endmodule
