// Says whether a position that the host names lies in a memory. Each memory starts at a multiple of the least power of
// two that holds it, so its upper bits tell it from the others, and one comparator serves all.
module chip_range #(
    parameter                     MEMORIES = 1,
    parameter                     BITS     = 32,
    parameter [BITS*MEMORIES-1:0] FIRSTS   = 0,  // the first memory's in the lowest bits
    parameter [  32*MEMORIES-1:0] DEPTHS   = 1   // each from 1 to 2^24
) (
    input  wire            clk,
    input  wire [BITS-1:0] position,    // it must stay for both cycles
    output reg  [    23:0] last_1,      // the low bits of that memory's last position
    output reg             is_within_2
);
  wire [MEMORIES-1:0] hits;
  wire [24*MEMORIES-1:0] lasts;
  genvar memory;
  generate
    for (memory = 0; memory < MEMORIES; memory = memory + 1) begin : memories
      localparam [BITS-1:0] FIRST = FIRSTS[BITS*memory+:BITS];
      localparam [31:0] DEPTH = DEPTHS[32*memory+:32], LAST = FIRST[31:0] + DEPTH - 1;
      assign hits[memory] = position >> $clog2(DEPTH) == FIRST >> $clog2(DEPTH);
      assign lasts[24*memory+:24] = LAST[23:0];
    end
  endgenerate

  reg [23:0] last;
  integer at;
  always @* begin
    last = 0;
    for (at = 0; at < MEMORIES; at = at + 1) last = last | {24{hits[at]}} & lasts[24*at+:24];
  end

  reg is_hit_1;
  always @(posedge clk) {is_hit_1, last_1, is_within_2} <= {|hits, last, is_hit_1 && position[23:0] <= last_1};
endmodule
