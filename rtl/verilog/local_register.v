// One unit's own copy of a signal that many units take. Synthesis may not merge it with the other copies.
module local_register #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             enable,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  // Vivado takes the mark from the register, and Yosys from the process.
  (* keep = "true" *) reg [WIDTH-1:0] word = 0;
  (* keep *) always @(posedge clk) if (enable) word <= in;
  assign out = word;
endmodule
