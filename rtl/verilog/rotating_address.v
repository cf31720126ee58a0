// Turns the addresses that an instruction names into those of a PE's data memory.
// The lowest `rotating_words` addresses shift by one each period, so that a value is safe from the iterations that
// follow it. The addresses above hold constants, and are never written.
module rotating_address #(
    parameter BITS          = 5,
    parameter HAS_CONSTANTS = 1
) (
    input  wire            clk,
    input  wire            enable,
    input  wire            restart,
    input  wire [  BITS:0] rotating_words,
    input  wire            ends_period,
    input  wire [BITS-1:0] named_read,
    input  wire [BITS-1:0] named_write,
    output reg  [BITS-1:0] read_address,
    output reg  [BITS-1:0] write_address
);
  // The periods so far, modulo the rotating words.
  reg [BITS-1:0] turns;
  reg [  BITS:0] next_turns;

  function [BITS-1:0] rotated(input [BITS-1:0] address);
    reg [BITS:0] lowered;
    begin
      lowered = {1'b0, address} - {1'b0, turns};
      rotated = lowered[BITS-1:0] + (lowered[BITS] ? rotating_words[BITS-1:0] : {BITS{1'b0}});
    end
  endfunction

  always @(posedge clk)
    if (enable) begin
      read_address  <= HAS_CONSTANTS != 0 && {1'b0, named_read} >= rotating_words ? named_read : rotated(named_read);
      write_address <= rotated(named_write);
      if (restart || ends_period && next_turns == rotating_words) {turns, next_turns} <= 1;
      else if (ends_period) {turns, next_turns} <= {next_turns[BITS-1:0], next_turns + 1'b1};
    end
endmodule
