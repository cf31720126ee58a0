// The OR of a word from each of many PEs, a cycle later. Its owner registers it once more.
module mesh_gather #(
    parameter WIDTH      = 1,
    parameter PES        = 1,
    parameter BRANCH_PES = 8
) (
    input  wire                 clk,
    input  wire [PES*WIDTH-1:0] in,
    output wire [    WIDTH-1:0] out
);
  localparam BRANCHES = (PES + BRANCH_PES - 1) / BRANCH_PES;
  localparam MOST = BRANCHES > BRANCH_PES ? BRANCHES : BRANCH_PES;

  // By halves, since a chain of ORs would be as deep as it is long.
  function [WIDTH-1:0] any(input [MOST*WIDTH-1:0] words);
    integer span, at;
    begin
      for (span = 1; span < MOST; span = 2 * span)
        for (at = 0; at + span < MOST; at = at + 2 * span)
          words[WIDTH*at+:WIDTH] = words[WIDTH*at+:WIDTH] | words[WIDTH*(at+span)+:WIDTH];
      any = words[WIDTH-1:0];
    end
  endfunction

  wire [MOST*WIDTH-1:0] held;
  genvar branch;
  generate
    for (branch = 0; branch < MOST; branch = branch + 1) begin : branches
      if (branch < BRANCHES) begin : present
        localparam FIRST = branch * BRANCH_PES;
        localparam COUNT = PES - FIRST < BRANCH_PES ? PES - FIRST : BRANCH_PES;
        wire [MOST*WIDTH-1:0] words = {{(MOST - COUNT) * WIDTH{1'b0}}, in[WIDTH*FIRST+:WIDTH*COUNT]};
        local_register #(.WIDTH(WIDTH)) sum (.clk(clk), .enable(1'b1), .in(any(words)), .out(held[WIDTH*branch+:WIDTH]));
      end else begin : absent
        assign held[WIDTH*branch+:WIDTH] = 0;
      end
    end
  endgenerate
  assign out = any(held);
endmodule
