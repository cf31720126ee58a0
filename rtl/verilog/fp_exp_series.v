// e^r - 1 for |r| < 2^-11.5, in units of 2^-58 like r. Latency 8.
// With r = a + b, it is r + a^2 / 2 + a * (b + a^2 * (1/6 + a/24)). Every product is cut off, not rounded.
module fp_exp_series (
    input  wire        clk,
    input  wire        enable,
    input  wire [47:0] r,
    output reg  [47:0] sum
);
  localparam [22:0] ONE_SIXTH = 23'd2796203;  // 2^-24
  localparam [12:0] ONE_24TH = 13'd2731;  // 2^-16

  wire [24:0] a = r[47:23];  // 2^-35

  // Stages 1 and 2: the square, and the cubic term's coefficient.
  wire [49:0] square_2;  // 2^-70
  wire [37:0] quartic_1;  // 2^-51
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(25), .LATENCY(2)) squarer (
      .clk(clk), .enable(enable), .a(a), .b(a), .product(square_2));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(13), .LATENCY(1)) by_24 (
      .clk(clk), .enable(enable), .a(a), .b(ONE_24TH), .product(quartic_1));
  reg [22:0] cubic_2;  // 2^-24; the small term never carries out of 12 bits
  always @(posedge clk) if (enable) cubic_2 <= {ONE_SIXTH[22:12], ONE_SIXTH[11:0] + {quartic_1[37], quartic_1[37:27]}};

  // Stages 3 to 5: the slope that multiplies a.
  wire [47:0] r_2, r_4;
  wire [47:0] curve_4;  // 2^-71
  delay_line #(.WIDTH(48), .CYCLES(2)) early_r (.clk(clk), .enable(enable), .in(r), .out(r_2));
  delay_line #(.WIDTH(48), .CYCLES(2)) late_r (.clk(clk), .enable(enable), .in(r_2), .out(r_4));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(23), .LATENCY(2)) curve (
      .clk(clk), .enable(enable), .a(square_2[47:23]), .b(cubic_2), .product(curve_4));
  wire [33:0] slope = curve_4[46:13] + {11'd0, r_4[22:0]};  // 2^-58
  reg [47:0] quadratic_3;
  reg [21:0] slope_5;  // 2^-46
  reg [24:0] a_5;
  always @(posedge clk)
    if (enable) begin
      quadratic_3 <= r_2 + {13'd0, square_2[47:13]};
      slope_5     <= slope[33:12];
      a_5         <= r_4[47:23];
    end

  // Stages 6 to 8.
  wire [47:0] quadratic_7;
  wire [46:0] rest_7;  // 2^-81
  delay_line #(.WIDTH(48), .CYCLES(4)) quadratics (
      .clk(clk), .enable(enable), .in(quadratic_3), .out(quadratic_7));
  fp_cascade_product #(.A_WIDTH(25), .B_WIDTH(22), .LATENCY(2)) rest (
      .clk(clk), .enable(enable), .a(a_5), .b(slope_5), .product(rest_7));
  always @(posedge clk) if (enable) sum <= quadratic_7 + {{24{rest_7[46]}}, rest_7[46:23]};

  wire unused_bits = &{square_2[49:48], square_2[12:0], quartic_1[26:0], curve_4[47], curve_4[12:0],
                       slope[11:0], rest_7[22:0]};
endmodule
