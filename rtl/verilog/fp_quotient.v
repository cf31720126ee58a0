// floor(2^54 * dividend / divisor) for significands in [1, 2), by radix-4 SRT division. Latency 31.
//
// A step takes the remainder w to 4w - q * d with a digit q from -2 to 2, and keeps |w| <= 2d/3. Both operands are
// first scaled so that d lies in [1.21875, 1.5). There the thresholds -2, -1/2, 1/2 and 2 on 4w suit every d, and each
// could lie 1/32 further from 0. So the digit needs no bit of the divisor, and only an estimate of 4w to within 1/32,
// which does not wait for the whole subtraction.
module fp_quotient (
    input  wire        clk,
    input  wire        enable,
    input  wire [52:0] dividend,
    input  wire [52:0] divisor,
    output reg  [54:0] quotient,
    output reg         inexact
);
  localparam DIGITS = 28;

  // Digits by the top three fraction bits of the divisor: the scale is 1 - digit / 8.
  localparam [31:0] SCALE_DIGITS = 32'h2221_0076;

  // Digits by 4w in halves, as a 4-bit two's complement number.
  localparam [63:0] QUOTIENT_DIGITS = 64'h0777_6666_2222_1110;

  // The estimate is in units of 1/32. One that lies on a threshold takes the digit that is nearer to 0.
  function [2:0] digit_for(input [8:0] estimate);
    digit_for = estimate[8] ? (estimate[7] ? QUOTIENT_DIGITS[{1'b1, estimate[6:4], 2'd0}+:3] : 3'd6)
              : estimate[7] ? 3'd2
              : estimate == 9'd64 ? 3'd1
              : estimate == 9'd16 ? 3'd0 : QUOTIENT_DIGITS[{1'b0, estimate[6:4], 2'd0}+:3];
  endfunction

  // Stage 1: choose the scale.
  reg [52:0] dividend_1, divisor_1;
  reg [2:0] scale_1;
  always @(posedge clk)
    if (enable) begin
      dividend_1 <= dividend;
      divisor_1  <= divisor;
      scale_1    <= SCALE_DIGITS[{divisor[51:49], 2'd0}+:3];
    end

  // Stage 2: scale, to 55 fraction bits. The scaled dividend is the first 4w.
  wire [58:0] scaled_dividend;
  wire [55:0] scaled_divisor;
  wire [8:0] first_estimate, unused_estimate;
  fp_subtract_multiple #(.WIDTH(59)) scale_dividend (
      .value({3'd0, dividend_1, 3'd0}), .digit(scale_1), .operand({6'd0, dividend_1}),
      .difference(scaled_dividend), .estimate(first_estimate));
  fp_subtract_multiple #(.WIDTH(56)) scale_divisor (
      .value({divisor_1, 3'd0}), .digit(scale_1), .operand({3'd0, divisor_1}),
      .difference(scaled_divisor), .estimate(unused_estimate));

  // Stages 3 to 30: one digit each. A step's registers hold what it starts from; its digit is chosen a stage
  // ahead, because it fans out to every bit. As |w| < 1, a step works modulo 2. Its estimate has one bit more,
  // since it may just reach 1.
  wire [2*DIGITS-1:0] low_bits, borrows;
  genvar index;
  generate
    for (index = 0; index < DIGITS; index = index + 1) begin : step
      reg [56:0] shifted;
      reg [55:0] scaled;
      reg [2:0] digit;
      wire [55:0] remainder;
      wire [8:0] estimate;
      wire unused_sign;
      wire unused_top = remainder[55];  // only the last step's is needed
      fp_subtract_multiple #(.WIDTH(57)) reduce (
          .value(shifted), .digit(digit), .operand({1'b0, scaled}), .difference({unused_sign, remainder}),
          .estimate(estimate));

      if (index == 0) begin : first
        always @(posedge clk)
          if (enable) begin
            shifted <= scaled_dividend[56:0];
            scaled  <= scaled_divisor;
            digit   <= digit_for(first_estimate);
          end
      end else begin : later
        always @(posedge clk)
          if (enable) begin
            shifted <= {step[index-1].remainder[54:0], 2'd0};
            scaled  <= step[index-1].scaled;
            digit   <= digit_for(step[index-1].estimate);
          end
      end

      // A digit is its low two bits, less 4 if it is negative.
      localparam PLACE = 2 * (DIGITS - 1 - index);
      assign borrows[PLACE+1] = 1'b0;
      delay_line #(.WIDTH(3), .CYCLES(DIGITS - index)) wait_for_last (
          .clk(clk), .enable(enable), .in(digit), .out({borrows[PLACE], low_bits[PLACE+:2]}));
    end
  endgenerate

  // Stage 31: sum the digits. A negative remainder means that they are one too much.
  reg [55:0] remainder_30;
  wire unused_high = ^{low_bits[55], borrows[55:53], scaled_dividend[58:57], step[DIGITS-1].estimate};
  always @(posedge clk)
    if (enable) begin
      remainder_30 <= step[DIGITS-1].remainder;
      quotient     <= low_bits[54:0] - {borrows[52:0], 1'b0, remainder_30[55]};
      inexact      <= |remainder_30;
    end
endmodule
