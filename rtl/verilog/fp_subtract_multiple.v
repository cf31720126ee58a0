// Combinational. value - digit * operand, modulo 2^WIDTH, for a two's complement digit from -2 to 2.
// Each bit depends on six inputs, so it is one LUT on a carry chain.
module fp_subtract_multiple #(
    parameter WIDTH = 56
) (
    input  wire [WIDTH-1:0] value,
    input  wire [      2:0] digit,
    input  wire [WIDTH-1:0] operand,
    output wire [WIDTH-1:0] difference,
    output wire [      8:0] estimate     // the top bits without the borrow from below: right, or one too much
);
  wire [WIDTH-1:0] multiple = digit[0] ? operand : digit[1] ? operand << 1 : {WIDTH{1'b0}};

  // x + y = x - ~y - 1, and the extra low bit borrows that 1.
  wire [WIDTH:0] subtrahend = digit[2] ? ~{multiple, 1'b0} : {multiple, 1'b0};
  wire unused_borrow;
  assign {difference, unused_borrow} = {value, 1'b0} - subtrahend;
  assign estimate = value[WIDTH-1-:9] - subtrahend[WIDTH-:9];
endmodule
