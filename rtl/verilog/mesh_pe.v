// A processing element of the token mesh. It runs its instructions in order, each once the words that it reads are
// present.
//
// After its fetch, an instruction passes five stages: memory address (_1), the memories' three cycles (_2 to _4) and
// the operand registers (_5). All of them wait while the last cannot fire. An empty stage does nothing.
module mesh_pe #(
    parameter RESIDENT_WORDS     = 1024,
    parameter RESULT_WORDS       = 512,
    parameter RECEIVED_WORDS     = 512,
    parameter INPUT_WORDS        = 512,
    parameter ULTRA_INSTRUCTIONS = 0,
    parameter ULTRA_INPUTS       = 0,
    parameter STREAMS            = 0,     // whether a program may be longer than RESIDENT_WORDS
    parameter INSTRUCTION_BITS   = 64,
    parameter ROUTE_BITS         = 4,     // of a column and a row together
    parameter QUEUE_WORDS        = 32,
    parameter ADD_LATENCY        = 8,
    parameter ADD_PADDING        = 0,
    parameter MULTIPLY_LATENCY   = 10,
    parameter MULTIPLY_PADDING   = 0,
    parameter DIVIDE_LATENCY     = 57,
    parameter DIVIDE_PADDING     = 0,
    parameter LOAD_WIDTH         = 96,
    parameter PRELOAD            = 0,
    parameter IMAGES             = "",    // the start of its image files' names
    parameter RECEIVED_BITS      = RECEIVED_WORDS > 1 ? $clog2(RECEIVED_WORDS) : 1,
    parameter PACKET_BITS        = ROUTE_BITS + RECEIVED_BITS + 65
) (
    input  wire                        clk,
    // The control and the host port, as `mesh_terminal` has them. `clear` is for its router.
    input  wire [                 9:0] pe,
    input  wire [                15:0] stream_memory,
    input  wire [     LOAD_WIDTH+42:0] order,
    input  wire [               106:0] request,
    output wire [                63:0] answer,
    output wire                        clear,
    output reg                         active,
    // The router. A packet is, from bit 0: column, row, parity, word and value.
    output reg                         out_valid,
    output reg  [     PACKET_BITS-1:0] out_packet,
    input  wire                        out_credit,
    input  wire                        in_valid,
    input  wire [     PACKET_BITS-1:0] in_packet,
    // Its reader of DRAM.
    output wire                        request_valid,
    output wire [                25:0] request_address,
    output wire [                25:0] request_count,
    input  wire                        valid,
    output wire                        ready,
    input  wire [INSTRUCTION_BITS-1:0] item
);
  localparam SLOT_BITS = RESIDENT_WORDS > 1 ? $clog2(RESIDENT_WORDS) : 1;
  localparam RESULT_BITS = RESULT_WORDS > 1 ? $clog2(RESULT_WORDS) : 1;
  localparam INPUT_BITS = INPUT_WORDS > 1 ? $clog2(INPUT_WORDS) : 1;
  localparam WORD_BITS = RESULT_BITS > RECEIVED_BITS ? RESULT_BITS : RECEIVED_BITS;
  localparam DATA_BITS = WORD_BITS > INPUT_BITS ? WORD_BITS : INPUT_BITS;
  localparam ADDRESS_BITS = DATA_BITS > SLOT_BITS ? DATA_BITS : SLOT_BITS;
  localparam READ_BITS = WORD_BITS + 3;
  localparam HEADER_BITS = RECEIVED_BITS + ROUTE_BITS + 1;
  localparam PAGE = 5 + 3 * READ_BITS + RESULT_BITS + HEADER_BITS;
  localparam FIRST = 0, SECOND = 1, SENT = 2;

  wire restart, run, host_writes, host_reads, advance;
  wire [4:0] loads;
  wire [1:0] host_memory;
  wire [ADDRESS_BITS-1:0] host_address;
  wire [LOAD_WIDTH-1:0] host_data;
  mesh_terminal #(.LOAD_WIDTH(LOAD_WIDTH), .ADDRESS_BITS(ADDRESS_BITS)) terminal (
      .clk(clk), .pe(pe), .stream_memory(stream_memory), .order(order), .request(request), .clear(clear), .restart(restart),
      .run(run), .loads(loads), .writes(host_writes), .reads(host_reads), .memory(host_memory), .address(host_address),
      .data(host_data));

  wire [23:0] length, awaited;
  setting_register #(.WIDTH(48), .IMAGE({IMAGES, "_length.hex"}), .PRELOAD(PRELOAD)) length_register (
      .clk(clk), .load(loads[1]), .load_data(host_data[47:0]), .word({awaited, length}));

  wire valid_1, has_more;
  wire [INSTRUCTION_BITS-1:0] instruction_1;
  mesh_fetch #(
      .WIDTH(INSTRUCTION_BITS), .WORDS(RESIDENT_WORDS), .IS_ULTRA(ULTRA_INSTRUCTIONS), .STREAMS(STREAMS), .PRELOAD(PRELOAD),
      .IMAGES(IMAGES)) fetch (
      .clk(clk), .clear(clear), .restart(restart), .advance(advance), .length(length), .valid_1(valid_1),
      .instruction_1(instruction_1), .has_more(has_more), .loads_instruction(loads[0]), .loads_stream(loads[4]),
      .load_address(host_address[SLOT_BITS-1:0]), .load_instruction(host_data[INSTRUCTION_BITS-1:0]), .load_stream(host_data[51:0]),
      .request_valid(request_valid), .request_address(request_address), .request_count(request_count),
      .item_valid(valid), .item_ready(ready), .item(item));

  // Decode. An idle PE serves the host's reads through its read for `sent`.
  wire [2:0] opcode_1;
  wire sends_1;
  wire [READ_BITS-1:0] first_1, second_1, sent_1;
  wire [RESULT_BITS:0] result_1;
  wire [HEADER_BITS-1:0] header_1;
  assign {header_1[ROUTE_BITS-1:0], header_1[HEADER_BITS-1:ROUTE_BITS], result_1, sent_1, second_1, first_1} = instruction_1[PAGE-1:4];
  assign {sends_1, opcode_1} = valid_1 ? instruction_1[3:0] : 4'd0;
  wire [READ_BITS-1:0] host_read_1 = {host_address[WORD_BITS-1:0], host_memory[0], 1'b0, host_memory[1]};

  // Whichever read names an input holds the low bits of its word. The checker sees to it that an unused read names none.
  wire [READ_BITS-1:0] input_read_1 = first_1[0] ? first_1 : second_1[0] ? second_1 : sent_1;
  // The page may have no bits, so it is taken with a zero above it.
  wire [INSTRUCTION_BITS:0] padded_1 = {1'b0, instruction_1};
  wire [INSTRUCTION_BITS-PAGE+READ_BITS:0] paged_1 = {padded_1[INSTRUCTION_BITS:PAGE], input_read_1};
  wire [INPUT_BITS-1:0] input_word_1 = host_reads ? host_address[INPUT_BITS-1:0] : paged_1[1+:INPUT_BITS];

  reg [5:2] occupied, sends;
  reg [2:0] opcode_2, opcode_3, opcode_4;
  always @(posedge clk)
    if (clear) {occupied, sends, opcode_2, opcode_3, opcode_4} <= 0;
    else if (advance) begin
      {occupied, sends} <= {occupied[4:2], valid_1, sends[4:2], sends_1};
      {opcode_2, opcode_3, opcode_4} <= {opcode_1, opcode_2, opcode_3};
    end

  wire [RESULT_BITS:0] result_5;
  wire [HEADER_BITS-1:0] header_5;
  delay_line #(.WIDTH(RESULT_BITS + 1 + HEADER_BITS), .CYCLES(4)) destinations (
      .clk(clk), .enable(advance), .in({result_1, header_1}), .out({result_5, header_5}));

  // The write ports, each shared with the load port. A stored word is, from bit 0: value, fixed, run and parity.
  wire result_writes, result_parity, packet_parity;
  wire [RESULT_BITS-1:0] result_word;
  wire [RECEIVED_BITS-1:0] packet_word;
  wire [63:0] result_value, packet_value;
  assign {packet_value, packet_word, packet_parity} = in_packet[PACKET_BITS-1:ROUTE_BITS];
  wire unused_bits = &{in_packet[ROUTE_BITS-1:0], host_data, paged_1, padded_1};

  wire stores_result = result_writes || loads[2];
  wire [RESULT_BITS-1:0] result_address = result_writes ? result_word : host_address[RESULT_BITS-1:0];
  wire [66:0] result_data = result_writes ? {result_parity, run, 1'b0, result_value} : {2'd0, host_data[64:0]};
  wire stores_received = in_valid || loads[3];
  wire [RECEIVED_BITS-1:0] received_address = in_valid ? packet_word : host_address[RECEIVED_BITS-1:0];
  wire [66:0] received_data = in_valid ? {packet_parity, run, 1'b0, packet_value} : {2'd0, host_data[64:0]};
  wire [2*WORD_BITS+1:0] places = {
    {(WORD_BITS - RECEIVED_BITS) {1'b0}}, packet_word, packet_parity,
    {(WORD_BITS - RESULT_BITS) {1'b0}}, result_word, result_parity
  };

  wire awaiting, input_present_4;
  wire [63:0] from_inputs_4;
  wire [5:2] input_hits;
  mesh_inputs #(.WORDS(INPUT_WORDS), .IS_ULTRA(ULTRA_INPUTS)) inputs (
      .clk(clk), .clear(clear), .restart(restart), .advance(advance), .awaited(awaited), .awaiting(awaiting),
      .writes(host_writes), .written_word(host_address[INPUT_BITS-1:0]), .written_value(host_data[63:0]),
      .word_1(input_word_1), .value_4(from_inputs_4), .present_4(input_present_4), .hits(input_hits));

  // Each read has its own copy of the other two memories. What a memory gives while that word is written is never used.
  wire [63:0] operands_5[0:2];
  wire [2:0] ready_5;
  genvar read;
  generate
    for (read = FIRST; read <= SENT; read = read + 1) begin : reads
      wire [READ_BITS-1:0] named_1 = read == FIRST ? first_1 : read == SECOND ? second_1 : sent_1;
      wire [READ_BITS-1:0] read_1 = read == SENT && host_reads ? host_read_1 : named_1;
      // The input's word settles too late for stage 1 to watch it, so each read watches the word that it would name.
      wire [INSTRUCTION_BITS-PAGE+READ_BITS:0] own_paged_1 = {padded_1[INSTRUCTION_BITS:PAGE], named_1};
      wire input_hit_1;
      mesh_match #(.BITS(INPUT_BITS)) match (
          .writes(host_writes), .written(host_address[INPUT_BITS-1:0]), .word(own_paged_1[1+:INPUT_BITS]), .hit(input_hit_1));
      wire unused_page = &own_paged_1;
      wire [66:0] from_results_4, from_received_4;
      deep_memory #(.WIDTH(67), .DEPTH(RESULT_WORDS), .IMAGE({IMAGES, "_results"}), .PRELOAD(PRELOAD)) results (
          .clk(clk), .enable(advance), .read_address(read_1[3+:RESULT_BITS]), .word_3(from_results_4),
          .writes(stores_result), .write_address(result_address), .write_data(result_data));
      deep_memory #(.WIDTH(67), .DEPTH(RECEIVED_WORDS), .IMAGE({IMAGES, "_received"}), .PRELOAD(PRELOAD)) received (
          .clk(clk), .enable(advance), .read_address(read_1[3+:RECEIVED_BITS]), .word_3(from_received_4),
          .writes(stores_received), .write_address(received_address), .write_data(received_data));
      mesh_operand #(.WORD_BITS(WORD_BITS)) operand (
          .clk(clk), .clear(clear), .advance(advance), .run(run),
          .read_1(read_1), .needed_1(read == SENT ? sends_1 : opcode_1 != 0),
          .from_results_4(from_results_4), .from_received_4(from_received_4), .from_inputs_4(from_inputs_4),
          .input_present_4(input_present_4), .writes({in_valid, result_writes}), .places(places), .input_hits({input_hits, input_hit_1}),
          .values({host_data[63:0], packet_value, result_value}), .value_5(operands_5[read]), .ready_5(ready_5[read]));
    end
  endgenerate

  reg [5:2] answering = 0;
  always @(posedge clk) answering <= {answering[4:2], host_reads};
  assign answer = operands_5[SENT] & {64{answering[5]}};

  // Fire. Every stage waits on this, so it is one LUT of six registers.
  wire has_slot, has_credit, pending;
  assign advance = &ready_5 && has_slot && (has_credit || !sends[5]);

  mesh_units #(
      .PLACE_BITS(RESULT_BITS + 1), .ADD_LATENCY(ADD_LATENCY), .ADD_PADDING(ADD_PADDING),
      .MULTIPLY_LATENCY(MULTIPLY_LATENCY), .MULTIPLY_PADDING(MULTIPLY_PADDING),
      .DIVIDE_LATENCY(DIVIDE_LATENCY), .DIVIDE_PADDING(DIVIDE_PADDING)) units (
      .clk(clk), .clear(clear), .advance(advance), .next_opcode(opcode_4),
      .a(operands_5[FIRST]), .b(operands_5[SECOND]), .place(result_5), .has_slot(has_slot),
      .writes(result_writes), .written_place({result_word, result_parity}), .written_value(result_value), .pending(pending));

  mesh_credits #(.QUEUE_WORDS(QUEUE_WORDS)) credits (
      .clk(clk), .clear(clear), .spend(advance && sends[5]), .returned(out_credit), .available(has_credit));
  always @(posedge clk) begin
    out_valid  <= !clear && advance && sends[5];
    out_packet <= {operands_5[SENT], header_5};
    active     <= !clear && (has_more || occupied != 0 || pending || awaiting);
  end
endmodule
