// Joins all lanes to a few memories that lie together, such as the banks of a tile. It never arbitrates: the compiler
// lets only one lane write a memory in a tick, and lanes that read one together ask for the same word.
// An access is, from bit 0: a word, a node, and whether there is one. A write comes a tick before its value.
module chip_junction #(
    parameter LANES       = 1,
    parameter FIRST_NODE  = 0,
    parameter NODES       = 1,
    parameter NODE_BITS   = 4,
    parameter WORD_BITS   = 10,
    parameter LINKS       = 1,
    parameter LATENCY     = 4,  // from `node_reads` to `node_answers`
    parameter ACCESS_BITS = WORD_BITS + NODE_BITS + 1
) (
    input  wire                         clk,
    input  wire                         next_enable,
    input  wire [ACCESS_BITS*LANES-1:0] reads,
    input  wire [ACCESS_BITS*LANES-1:0] writes,
    input  wire [         64*LANES-1:0] values,
    output wire [         64*LANES-1:0] answers,  // 2 * LINKS + LATENCY + 3 ticks after a read, and otherwise 0
    output reg  [            NODES-1:0] node_reads,
    output reg  [  WORD_BITS*NODES-1:0] node_read_words,
    output reg  [            NODES-1:0] node_writes,
    output reg  [  WORD_BITS*NODES-1:0] node_write_words,
    output reg  [         64*NODES-1:0] node_values,
    input  wire [         64*NODES-1:0] node_answers
);
  localparam LANE_BITS = LANES > 1 ? $clog2(LANES) : 1;
  localparam OWN_BITS = NODES > 1 ? $clog2(NODES) : 1;

  wire [NODE_BITS:0] read_nodes[0:LANES-1], write_nodes[0:LANES-1];
  wire [WORD_BITS-1:0] read_words_1[0:LANES-1], write_words_1[0:LANES-1];
  wire [63:0] values_1[0:LANES-1], own_answers[0:NODES-1];
  genvar lane, node;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
      wire enable;
      local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
      wire [WORD_BITS-1:0] read_word, write_word;
      wire_registers #(.WIDTH(2 * ACCESS_BITS + 64), .CYCLES(LINKS)) outward (
          .clk(clk), .enable(enable), .in({reads[ACCESS_BITS*lane+:ACCESS_BITS], writes[ACCESS_BITS*lane+:ACCESS_BITS], values[64*lane+:64]}),
          .out({read_nodes[lane], read_word, write_nodes[lane], write_word, values_1[lane]}));
      delay_line #(.WIDTH(2 * WORD_BITS)) held (
          .clk(clk), .enable(enable), .in({read_word, write_word}), .out({read_words_1[lane], write_words_1[lane]}));

      wire [NODE_BITS:0] own = {1'b0, read_nodes[lane][NODE_BITS-1:0]} - FIRST_NODE[NODE_BITS:0];
      reg [OWN_BITS:0] asked_1, due;
      wire [OWN_BITS:0] nearly_due;
      reg [63:0] answer;
      delay_line #(.WIDTH(OWN_BITS + 1), .CYCLES(LATENCY)) waiting (.clk(clk), .enable(enable), .in(asked_1), .out(nearly_due));
      always @(posedge clk)
        if (enable) begin
          {asked_1, due} <= {read_nodes[lane][NODE_BITS] && own < NODES[NODE_BITS:0], own[OWN_BITS-1:0], nearly_due};
          answer <= due[OWN_BITS] ? own_answers[due[OWN_BITS-1:0]] : 64'd0;
        end
      wire_registers #(.WIDTH(64), .CYCLES(LINKS)) inward (.clk(clk), .enable(enable), .in(answer), .out(answers[64*lane+:64]));
    end

    for (node = 0; node < NODES; node = node + 1) begin : nodes
      localparam NUMBER = FIRST_NODE + node;
      localparam [NODE_BITS:0] MINE = {1'b1, NUMBER[NODE_BITS-1:0]};
      wire enable;
      local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));
      assign own_answers[node] = node_answers[64*node+:64];

      wire [LANES-1:0] readers, writers;
      wire [WORD_BITS*LANES-1:0] asked_words_1;
      reg [LANES-1:0] readers_1;
      for (lane = 0; lane < LANES; lane = lane + 1) begin : askers
        assign {readers[lane], writers[lane]} = {read_nodes[lane] == MINE, write_nodes[lane] == MINE};
        assign asked_words_1[WORD_BITS*lane+:WORD_BITS] = readers_1[lane] ? read_words_1[lane] : 0;
      end
      reg [LANE_BITS-1:0] writer, writer_1;
      reg [WORD_BITS-1:0] read_word_1;
      reg is_written_1;
      integer each;
      always @* begin
        {writer, read_word_1} = 0;
        for (each = 0; each < LANES; each = each + 1) begin
          writer = writer | (each[LANE_BITS-1:0] & {LANE_BITS{writers[each]}});
          read_word_1 = read_word_1 | asked_words_1[WORD_BITS*each+:WORD_BITS];
        end
      end
      always @(posedge clk)
        if (enable) begin
          {readers_1, writer_1, is_written_1} <= {readers, writer, |writers};
          {node_reads[node], node_read_words[WORD_BITS*node+:WORD_BITS]} <= {|readers_1, read_word_1};
          {node_writes[node], node_write_words[WORD_BITS*node+:WORD_BITS]} <= {is_written_1, write_words_1[writer_1]};
          node_values[64*node+:64] <= values_1[writer_1];
        end
    end
  endgenerate
endmodule
