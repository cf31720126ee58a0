// Whether a port writes a word. As a module it stays two LUTs deep, and what follows it counts on that.
module mesh_match #(
    parameter BITS = 10
) (
    input  wire            writes,
    input  wire [BITS-1:0] written,
    input  wire [BITS-1:0] word,
    output wire            hit
);
  assign hit = writes && written == word;
endmodule
