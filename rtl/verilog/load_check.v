// Tells a bus of a load that no `load_port` takes: its memory's number or its address is out of range.
module load_check #(
    parameter                   MEMORIES = 1,
    parameter [16*MEMORIES-1:0] NUMBERS  = 0,  // the first memory's in the lowest bits
    parameter [32*MEMORIES-1:0] DEPTHS   = 1
) (
    input  wire        clk,
    input  wire        valid,
    input  wire [15:0] memory,
    input  wire [23:0] address,
    output reg         refused_2  // two cycles after the load
);
  reg [24:0] depth, depth_1;
  integer at;
  always @* begin
    depth = 0;
    for (at = 0; at < MEMORIES; at = at + 1) depth = depth | {25{memory == NUMBERS[16*at+:16]}} & DEPTHS[32*at+:25];
  end

  reg valid_1;
  reg [23:0] address_1;
  initial {valid_1, refused_2} = 0;
  always @(posedge clk) begin
    {valid_1, address_1, depth_1} <= {valid, address, depth};
    refused_2 <= valid_1 && {1'b0, address_1} >= depth_1;
  end
endmodule
