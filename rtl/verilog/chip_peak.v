// Takes a word from each tile of an array, and gives the greatest as a key: a number that orders as the binary64 does.
// A tile that has no word, and a NaN that would raise a scalar, give the least key.
module chip_peak #(
    parameter TILES     = 1,
    parameter LINKS     = 1,
    parameter TILE_BITS = $clog2(TILES + 1)
) (
    input  wire                           clk,
    input  wire [              TILES-1:0] tile_next_enables,
    input  wire [           64*TILES-1:0] words,
    input  wire [(TILE_BITS+1)*TILES-1:0] shares,  // as `chip_port_table` gives it, after each tile's link
    input  wire                           next_enable,
    output wire [                   63:0] key      // 1 + LINKS + 2 * log2(TILES) ticks later
);
  localparam LEAVES = 1 << $clog2(TILES);
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
  wire unused_enable = enable;

  // Node n of the tree has the children 2n and 2n + 1.
  genvar node;
  generate
    for (node = 1; node < 2 * LEAVES; node = node + 1) begin : tree
      wire [63:0] greatest;
      if (node >= LEAVES + TILES) begin : absent
        assign greatest = 64'd0;
      end else if (node >= LEAVES) begin : leaf
        localparam TILE = node - LEAVES;
        wire [63:0] word = words[64*TILE+:64];
        wire [TILE_BITS-1:0] givers;
        wire raises, tile_enable;
        assign {raises, givers} = shares[(TILE_BITS+1)*TILE+:TILE_BITS+1];
        local_register own_enable (.clk(clk), .enable(1'b1), .in(tile_next_enables[TILE]), .out(tile_enable));
        wire is_void = TILE[TILE_BITS-1:0] >= givers || raises && &word[62:52] && |word[51:0];
        reg [63:0] own;
        always @(posedge clk) if (tile_enable) own <= is_void ? 64'd0 : {!word[63], word[62:0] ^ {63{word[63]}}};
        wire_registers #(.WIDTH(64), .CYCLES(LINKS)) link (.clk(clk), .enable(tile_enable), .in(own), .out(greatest));
      end else begin : inner
        reg [63:0] left, right, chosen;
        reg is_right;
        always @(posedge clk)
          if (enable) begin
            {left, right} <= {tree[2*node].greatest, tree[2*node+1].greatest};
            is_right <= tree[2*node+1].greatest > tree[2*node].greatest;
            chosen <= is_right ? right : left;
          end
        assign greatest = chosen;
      end
    end
  endgenerate
  assign key = tree[1].greatest;
endmodule
