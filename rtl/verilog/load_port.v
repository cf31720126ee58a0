// Registers the load bus, and decodes it into one strobe for each memory. A load that is out of range has none.
module load_port #(
    parameter                   MEMORIES     = 1,
    parameter                   WIDTH        = 96,
    parameter                   ADDRESS_BITS = 24,
    parameter [32*MEMORIES-1:0] DEPTHS       = {MEMORIES{32'd1 << ADDRESS_BITS}}  // memory 0's in the lowest bits
) (
    input  wire                    clk,
    input  wire                    valid,
    input  wire [            15:0] memory,
    input  wire [ADDRESS_BITS-1:0] address,
    input  wire [       WIDTH-1:0] data,
    output reg  [    MEMORIES-1:0] strobes,
    output reg  [ADDRESS_BITS-1:0] held_address,
    output reg  [       WIDTH-1:0] held_data
);
  // A stray strobe at power-up would spoil a preloaded image.
  initial strobes = 0;
  always @(posedge clk) {held_address, held_data} <= {address, data};

  genvar number;
  generate
    for (number = 0; number < MEMORIES; number = number + 1) begin : decoders
      localparam [31:0] DEPTH = DEPTHS[32*number+:32];
      localparam BITS = DEPTH > 1 ? $clog2(DEPTH) : 1;
      // Only the bits that the memory has need a comparator.
      wire is_within;
      if (DEPTH == 0) assign is_within = 1'b0;
      else if (DEPTH == 1 << BITS) assign is_within = address >> BITS == 0;
      else assign is_within = address >> BITS == 0 && address[BITS-1:0] < DEPTH[BITS-1:0];
      always @(posedge clk) strobes[number] <= valid && memory == number && is_within;
    end
  endgenerate
endmodule
