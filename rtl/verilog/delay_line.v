// Delays a word by CYCLES enabled cycles. With no reset and no taps, it maps to shift-register LUTs.
// Those are slow to read, so the last stage is a flip-flop.
module delay_line #(
    parameter WIDTH  = 1,
    parameter CYCLES = 1
) (
    input  wire             clk,
    input  wire             enable,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  generate
    if (CYCLES == 0) begin : direct
      wire unused_controls = clk & enable;
      assign out = in;
    end else begin : delayed
      (* shreg_extract = "no" *) reg [WIDTH-1:0] last;
      assign out = last;
      if (CYCLES == 1) begin : single
        always @(posedge clk) if (enable) last <= in;
      end else begin : chain
        reg [WIDTH*(CYCLES-1)-1:0] words;
        always @(posedge clk) if (enable) {last, words} <= {words, in};
      end
    end
  endgenerate
endmodule
