// w = ln(1 + r) / r - 1 for |r| < 2^-11, as -r/2 + r^2 * (1/3 - r/4 + r^2/5). Latency 8.
// r = a + b, where a holds the top 25 bits. Every product is cut off, not rounded.
module fp_log_series (
    input  wire        clk,
    input  wire        enable,
    input  wire [53:0] r,       // 2^-64
    output reg  [46:0] w        // 2^-58
);
  localparam [17:0] THIRD_HIGH = 18'd87381;  // 2^-18
  localparam [24:0] THIRD_LOW = 25'd174763;  // 2^-37
  localparam [16:0] ONE_FIFTH = 17'd52429;  // 2^-18

  wire [24:0] a = r[53:29];  // 2^-35

  // Stages 1 to 3: r^2, as a^2 + 2ab.
  wire [49:0] a_square_2;  // 2^-70
  wire [42:0] cross_2;  // 2^-86, for 2ab
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(25), .LATENCY(2)) squarer (
      .clk(clk), .enable(enable), .a(a), .b(a), .product(a_square_2));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(18), .LATENCY(2)) cross_term (
      .clk(clk), .enable(enable), .a(a), .b({1'b0, r[28:12]}), .product(cross_2));
  reg [36:0] square_3;  // 2^-58
  always @(posedge clk) if (enable) square_3 <= a_square_2[48:12] + {{22{cross_2[42]}}, cross_2[42:28]};

  // Stages 4 and 5: the coefficient of r^2, less THIRD_HIGH.
  wire [46:0] half_3, half_6;  // 2^-58, for r/2
  wire [41:0] fifth_4;  // 2^-64
  delay_line #(.WIDTH(47), .CYCLES(3)) early_r (.clk(clk), .enable(enable), .in(r[53:7]), .out(half_3));
  delay_line #(.WIDTH(47), .CYCLES(3)) late_r (.clk(clk), .enable(enable), .in(half_3), .out(half_6));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(17), .LATENCY(1)) by_5 (
      .clk(clk), .enable(enable), .a(square_3[36:12]), .b(ONE_FIFTH), .product(fifth_4));
  reg [24:0] linear_4;  // 2^-37
  (* keep *) reg [24:0] cubic_5;  // its sum comes too late for the input register of a DSP block
  reg [24:0] short_square_4, short_square_5;  // 2^-46
  always @(posedge clk)
    if (enable) begin
      linear_4       <= THIRD_LOW - half_3[46:22];
      short_square_4 <= square_3[36:12];
      cubic_5        <= linear_4 + {{10{fifth_4[41]}}, fifth_4[41:27]};
      short_square_5 <= short_square_4;
    end

  // Stages 4 to 8: r^2 times both parts of the coefficient.
  wire [54:0] third_6;  // 2^-76
  wire [49:0] rest_7;  // 2^-83
  fp_cascade_product #(.A_WIDTH(18), .B_WIDTH(37), .LATENCY(3)) by_3 (
      .clk(clk), .enable(enable), .a(THIRD_HIGH), .b(square_3), .product(third_6));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(25), .LATENCY(2)) rest (
      .clk(clk), .enable(enable), .a(short_square_5), .b(cubic_5), .product(rest_7));
  reg [46:0] leading_7;
  always @(posedge clk)
    if (enable) begin
      leading_7 <= {{10{third_6[54]}}, third_6[54:18]} - half_6;
      w         <= leading_7 + {{22{rest_7[49]}}, rest_7[49:25]};
    end

  wire unused_bits = &{r[6:0], a_square_2[49], a_square_2[11:0], cross_2[27:0], fifth_4[26:0], third_6[17:0],
                       rest_7[24:0]};
endmodule
