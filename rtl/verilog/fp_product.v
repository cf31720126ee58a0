// The full product of two 53-bit significands, from nine 24 x 17 multipliers. Latency 7.
//
// Four pairs of tiles wind around a small centre. They form two chains, in
// order of weight. Each link adds the upper part of the sum before it, which is the DSP block's own adder, and
// the bits below its weight are final. An adder in LUTs joins the chains, in two stages.
//
//   weight  chain "even"          weight  chain "odd"
//      0    a[23:0]  b[16:0]        24    a[40:24] b[23:0]
//     17    a[23:0]  b[33:17]       41    a[52:41] b[23:0]
//     34    a[16:0]  b[52:34]       58    a[52:34] b[40:24]
//     48    a[33:24] b[33:24]       75    a[52:34] b[52:41]
//     51    a[33:17] b[52:34]
module fp_product (
    input  wire         clk,
    input  wire         enable,
    input  wire [ 52:0] a,
    input  wire [ 52:0] b,
    output reg  [105:0] product
);
  reg [52:0] a_1, b_1, a_2;
  reg [52:24] b_2, b_3;
  reg [52:17] a_3;
  reg [33:17] a_4;
  reg [52:34] b_4;

  reg [40:0] tile_0, tile_17, tile_24;
  reg [35:0] tile_34, tile_41, tile_51, tile_58;
  reg [19:0] tile_48;
  reg [30:0] tile_75;

  reg [40:0] even_3;
  reg [36:0] even_4;
  reg [23:0] even_5;
  reg [36:0] even_6;
  reg [35:0] odd_3;
  reg [36:0] odd_4;
  reg [30:0] odd_5;

  // The final low bits of each chain.
  reg [16:0] even_low_3, odd_low_3;
  reg [33:0] even_low_4, odd_low_4;
  reg [47:0] even_low_5;
  reg [50:0] odd_low_5;
  (* shreg_extract = "no" *) reg [50:48] even_low_6;
  (* shreg_extract = "no" *) reg [105:48] odd_6;
  reg [48:0] joined_6;

  always @(posedge clk)
    if (enable) begin
      // Stage 1: the input registers of the first DSP blocks.
      a_1        <= a;
      b_1        <= b;

      // Stage 2
      a_2        <= a_1;
      b_2        <= b_1[52:24];
      tile_0     <= a_1[23:0] * b_1[16:0];
      tile_17    <= a_1[23:0] * b_1[33:17];
      tile_24    <= a_1[40:24] * b_1[23:0];
      tile_41    <= a_1[52:41] * b_1[23:0];

      // Stage 3
      a_3        <= a_2[52:17];
      b_3        <= b_2;
      tile_34    <= a_2[16:0] * b_2[52:34];
      tile_58    <= a_2[52:34] * b_2[40:24];
      even_3     <= tile_17 + {17'd0, tile_0[40:17]};
      even_low_3 <= tile_0[16:0];
      odd_3      <= tile_41 + {12'd0, tile_24[40:17]};
      odd_low_3  <= tile_24[16:0];

      // Stage 4
      a_4        <= a_3[33:17];
      b_4        <= b_3[52:34];
      tile_48    <= a_3[33:24] * b_3[33:24];
      tile_75    <= a_3[52:34] * b_3[52:41];
      even_4     <= {1'b0, tile_34} + {13'd0, even_3[40:17]};
      even_low_4 <= {even_3[16:0], even_low_3};
      odd_4      <= {1'b0, tile_58} + {18'd0, odd_3[35:17]};
      odd_low_4  <= {odd_3[16:0], odd_low_3};

      // Stage 5
      tile_51    <= a_4 * b_4;
      even_5     <= {4'd0, tile_48} + {1'b0, even_4[36:14]};
      even_low_5 <= {even_4[13:0], even_low_4};
      odd_5      <= tile_75 + {11'd0, odd_4[36:17]};
      odd_low_5  <= {odd_4[16:0], odd_low_4};

      // Stage 6: join the low 48 bits, which are final in both chains.
      even_6     <= {1'b0, tile_51} + {16'd0, even_5[23:3]};
      even_low_6 <= even_5[2:0];
      odd_6      <= {odd_5, odd_low_5[50:24]};
      joined_6   <= {{1'b0, even_low_5[47:24]} + {1'b0, odd_low_5[23:0]}, even_low_5[23:0]};

      // Stage 7: join the rest.
      product    <= {odd_6 + {18'd0, even_6, even_low_6} + {57'd0, joined_6[48]}, joined_6[47:0]};
    end
endmodule
