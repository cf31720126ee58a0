// Says whether a position that the host names lies in a memory. Each memory starts at a multiple of the least power of
// two that holds it, so its upper bits tell it from the others, and one comparator serves all.
module chip_range #(
    parameter                     MEMORIES = 1,
    parameter                     BITS     = 32,
    parameter [BITS*MEMORIES-1:0] FIRSTS   = 0,  // the first memory's in the lowest bits
    parameter [  32*MEMORIES-1:0] DEPTHS   = 1   // each from 1 to 2^24
) (
    input  wire            clk,
    input  wire [BITS-1:0] position,    // it must stay until it is answered
    output reg  [    23:0] last_2,      // the low bits of that memory's last position
    output wire            is_within_2
);
  // By memory: one bit of its last position.
  function [MEMORIES-1:0] last_bits(input integer index);
    integer at;
    reg [31:0] position_of_last;
    for (at = 0; at < MEMORIES; at = at + 1) begin
      position_of_last = FIRSTS[BITS*at+:32] + DEPTHS[32*at+:32] - 1;
      last_bits[at] = |(position_of_last & 32'd1 << index);
    end
  endfunction

  wire [MEMORIES-1:0] hits;
  reg [MEMORIES-1:0] hits_1;
  wire [23:0] last_1;
  genvar memory, place;
  generate
    for (memory = 0; memory < MEMORIES; memory = memory + 1) begin : memories
      localparam SPAN_BITS = $clog2(DEPTHS[32*memory+:32]);
      assign hits[memory] = position[BITS-1:SPAN_BITS] == FIRSTS[BITS*memory+SPAN_BITS+:BITS-SPAN_BITS];
    end
    for (place = 0; place < 24; place = place + 1) begin : places
      localparam [MEMORIES-1:0] IS_SET = last_bits(place);
      assign last_1[place] = |(hits_1 & IS_SET);
    end
  endgenerate

  reg is_hit_2;
  always @(posedge clk) {hits_1, is_hit_2, last_2} <= {hits, |hits_1, last_1};
  assign is_within_2 = is_hit_2 && position[23:0] <= last_2;
endmodule
