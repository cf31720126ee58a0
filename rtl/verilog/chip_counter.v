// Counts to 2^64. The high half follows the low one a cycle later, so that no carry runs through both.
module chip_counter (
    input  wire        clk,
    input  wire        clear,
    input  wire        counts,
    output wire [63:0] count
);
  reg [31:0] low, high;
  reg counts_1, carries;
  always @(posedge clk) begin
    {counts_1, carries} <= {counts, counts_1 && &low};
    if (counts_1) low <= low + 1'b1;
    if (carries) high <= high + 1'b1;
    if (clear) {counts_1, carries, low, high} <= 0;
  end
  assign count = {high, low};
endmodule
