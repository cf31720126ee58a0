// One of four values: a LUT for each bit. Synthesis keeps it a module, or it would copy the select's logic into each bit.
module mesh_choice (
    input  wire [  1:0] select,
    input  wire [255:0] values,
    output wire [ 63:0] value
);
  assign value = select[1] ? (select[0] ? values[255:192] : values[191:128]) : select[0] ? values[127:64] : values[63:0];
endmodule
