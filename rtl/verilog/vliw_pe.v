// A processing element without its operator: instruction memory, operand memories A and B, a one-bit memory for
// the conditions of selects, and a result memory that feeds the send port.
//
// Suffixes count enabled cycles from `slot`. An instruction is fetched in 1 and 2, and its addresses are rotated in 3.
// It executes in 5: it writes what the ports and the operator show, and reads what they take in 6.
module vliw_pe #(
    parameter INSTRUCTION_WORDS = 32,
    parameter OPERAND_WORDS     = 32,
    parameter FLAG_WORDS        = 0,   // 0 leaves the flag memory out
    parameter RESULT_WORDS      = 32,
    parameter WIRE_LATENCY      = 2,
    parameter LOAD_WIDTH        = 96,
    parameter PROGRAMS          = 1,
    parameter PRELOAD           = 0,
    parameter IMAGES            = "",  // the start of its image files' names
    parameter SLOT_BITS         = INSTRUCTION_WORDS > 1 ? $clog2(INSTRUCTION_WORDS) : 1,
    parameter PROGRAM_BITS      = PROGRAMS > 1 ? $clog2(PROGRAMS) : 1
) (
    input  wire                    clk,
    input  wire                    next_enable,
    // From the sequencer.
    input  wire                    choose,
    input  wire [PROGRAM_BITS-1:0] chosen,
    input  wire                    restart,
    input  wire [   SLOT_BITS-1:0] slot,
    input  wire                    fetched,
    input  wire                    ends_period,
    // The network.
    input  wire [            63:0] receive0,
    input  wire [            63:0] receive1,
    output wire [            63:0] send,
    // The operator.
    output wire [             4:0] opcode,
    output reg  [            63:0] first,
    output reg  [            63:0] second,
    output wire                    condition,
    input  wire [            63:0] result,
    // From bit 0: instructions, limits, A, B and flags.
    input  wire [             4:0] load,
    input  wire [            23:0] load_address,
    input  wire [  LOAD_WIDTH-1:0] load_data
);
  localparam OPERAND_BITS = OPERAND_WORDS > 1 ? $clog2(OPERAND_WORDS) : 1;
  localparam FLAG_BITS = FLAG_WORDS > 1 ? $clog2(FLAG_WORDS) : 1;
  localparam RESULT_BITS = RESULT_WORDS > 1 ? $clog2(RESULT_WORDS) : 1;
  localparam INSTRUCTION_BITS = 18 + 4 * OPERAND_BITS + 2 * RESULT_BITS + 2 * FLAG_BITS;
  localparam LIMIT_BITS = 24;

  // A load of data goes through the send register, so it moves the PE on, and cancels the instructions under way.
  wire runs;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(runs));
  wire loads_data = |load[4:2];
  wire enable = runs || loads_data;

  wire choose_1, restart_1, fetched_1, ends_period_1;
  wire [PROGRAM_BITS-1:0] chosen_1;
  wire [SLOT_BITS-1:0] slot_1;
  local_register #(.WIDTH(3 + SLOT_BITS)) own_sequence (
      .clk(clk), .enable(enable), .in({restart, fetched && !loads_data, ends_period, slot}),
      .out({restart_1, fetched_1, ends_period_1, slot_1}));
  generate
    if (PROGRAMS > 1) begin : choice
      local_register #(.WIDTH(1 + PROGRAM_BITS)) own (.clk(clk), .enable(enable), .in({choose, chosen}), .out({choose_1, chosen_1}));
    end else begin : no_choice
      assign {choose_1, chosen_1} = {choose, chosen};
    end
  endgenerate

  wire [INSTRUCTION_BITS-1:0] instruction_2;
  program_memory #(.WIDTH(INSTRUCTION_BITS), .DEPTH(INSTRUCTION_WORDS), .IMAGE({IMAGES, "_instructions.hex"}), .PRELOAD(PRELOAD)) instructions (
      .clk(clk), .enable(enable), .address(slot_1), .word(instruction_2),
      .load(load[0]), .load_address(load_address[SLOT_BITS-1:0]), .load_data(load_data[INSTRUCTION_BITS-1:0]));

  // How many words rotate in A, B, the flags and the results.
  wire [4*LIMIT_BITS-1:0] limits_3;
  program_settings #(.WIDTH(4 * LIMIT_BITS), .PROGRAMS(PROGRAMS), .IMAGE({IMAGES, "_limits.hex"}), .PRELOAD(PRELOAD)) limits (
      .clk(clk), .enable(enable), .choose(choose_1), .chosen(chosen_1), .word(limits_3),
      .load(load[1]), .load_address(load_address[PROGRAM_BITS-1:0]), .load_data(load_data[4*LIMIT_BITS-1:0]));

  reg [INSTRUCTION_BITS-1:0] instruction_3;
  wire [4:0] opcode_3;
  wire first_from_b_3, second_from_b_3, sends_3, stores_result_3;
  wire [2:0] source_a_3, source_b_3, source_flag_3;
  wire [OPERAND_BITS-1:0] read_a_3, write_a_3, read_b_3, write_b_3;
  wire [RESULT_BITS-1:0] read_result_3, write_result_3;
  wire [FLAG_BITS-1:0] read_flag_3, write_flag_3;
  assign {write_flag_3, read_flag_3, write_result_3, read_result_3, write_b_3, read_b_3, write_a_3, read_a_3,
          stores_result_3, source_flag_3, source_b_3, source_a_3, sends_3, second_from_b_3, first_from_b_3, opcode_3} = instruction_3;
  // The send register is filled in every cycle; the switches ignore it when nothing is sent.
  wire unused_bits = &{sends_3, limits_3, load_address, load_data};

  // Sources 1 to 4 differ in their low two bits.
  localparam [1:0] RESULT = 2'd1, SEND = 2'd2, PLANE0 = 2'd3;
  reg restart_2, ends_period_2, ends_period_3;
  reg fetched_2 = 1'b0, fetched_3 = 1'b0;
  reg [3:0] stores_4 = 4'd0;  // from bit 0: A, B, flags and results
  reg [1:0] source_a_4, source_b_4, source_a_5, source_b_5;
  reg first_from_b_4, second_from_b_4;
  always @(posedge clk)
    if (enable) begin
      {restart_2, ends_period_2, ends_period_3, instruction_3} <= {restart_1, ends_period_1, ends_period_2, instruction_2};
      {fetched_2, fetched_3} <= loads_data ? 2'd0 : {fetched_1, fetched_2};
      stores_4 <= fetched_3 && !loads_data ? {stores_result_3, |source_flag_3, |source_b_3, |source_a_3} : 4'd0;
      {first_from_b_4, second_from_b_4, source_a_4, source_b_4} <= {first_from_b_3, second_from_b_3, source_a_3[1:0], source_b_3[1:0]};
      {source_a_5, source_b_5} <= loads_data ? {SEND, SEND} : {source_a_4, source_b_4};
    end
  delay_line #(.WIDTH(5), .CYCLES(3)) opcodes (.clk(clk), .enable(enable), .in(opcode_3), .out(opcode));

  reg [63:0] sent;
  wire [63:0] into_a = source_a_5 == SEND ? sent : source_a_5 == RESULT ? result : source_a_5 == PLANE0 ? receive0 : receive1;
  wire [63:0] into_b = source_b_5 == SEND ? sent : source_b_5 == RESULT ? result : source_b_5 == PLANE0 ? receive0 : receive1;

  wire reads_latest_a_4, reads_latest_b_4, reads_latest_result_4;
  wire [63:0] latest_a, stored_a, latest_b, stored_b, latest_result, stored_result;
  rotating_memory #(.DEPTH(OPERAND_WORDS), .IMAGE({IMAGES, "_a.hex"}), .PRELOAD(PRELOAD)) memory_a (
      .clk(clk), .enable(enable), .restart(restart_2), .rotating_words(limits_3[0+:OPERAND_BITS+1]), .ends_period(ends_period_3),
      .named_read(read_a_3), .named_write(write_a_3), .writes_1(loads_data ? load[2] : stores_4[0]), .loads_1(loads_data),
      .load_address_1(load_address[OPERAND_BITS-1:0]), .write_data_2(into_a),
      .reads_latest_1(reads_latest_a_4), .latest_2(latest_a), .stored_2(stored_a));
  rotating_memory #(.DEPTH(OPERAND_WORDS), .IMAGE({IMAGES, "_b.hex"}), .PRELOAD(PRELOAD)) memory_b (
      .clk(clk), .enable(enable), .restart(restart_2), .rotating_words(limits_3[LIMIT_BITS+:OPERAND_BITS+1]), .ends_period(ends_period_3),
      .named_read(read_b_3), .named_write(write_b_3), .writes_1(loads_data ? load[3] : stores_4[1]), .loads_1(loads_data),
      .load_address_1(load_address[OPERAND_BITS-1:0]), .write_data_2(into_b),
      .reads_latest_1(reads_latest_b_4), .latest_2(latest_b), .stored_2(stored_b));
  rotating_memory #(.DEPTH(RESULT_WORDS), .HAS_CONSTANTS(0)) results (
      .clk(clk), .enable(enable), .restart(restart_2), .rotating_words(limits_3[3*LIMIT_BITS+:RESULT_BITS+1]), .ends_period(ends_period_3),
      .named_read(read_result_3), .named_write(write_result_3), .writes_1(stores_4[3]), .loads_1(1'b0),
      .load_address_1({RESULT_BITS{1'b0}}), .write_data_2(result),
      .reads_latest_1(reads_latest_result_4), .latest_2(latest_result), .stored_2(stored_result));

  // Two registered bits choose among four words, so that each bit takes one LUT.
  reg [1:0] first_choice_5, second_choice_5;
  reg sends_latest_5;
  always @(posedge clk)
    if (enable) begin
      first_choice_5 <= {first_from_b_4, first_from_b_4 ? reads_latest_b_4 : reads_latest_a_4};
      second_choice_5 <= {second_from_b_4, second_from_b_4 ? reads_latest_b_4 : reads_latest_a_4};
      sends_latest_5 <= reads_latest_result_4;
      first <= first_choice_5[1] ? (first_choice_5[0] ? latest_b : stored_b) : first_choice_5[0] ? latest_a : stored_a;
      second <= second_choice_5[1] ? (second_choice_5[0] ? latest_b : stored_b) : second_choice_5[0] ? latest_a : stored_a;
      sent <= loads_data ? load_data[63:0] : sends_latest_5 ? latest_result : stored_result;
    end
  wire_registers #(.WIDTH(64), .CYCLES(WIRE_LATENCY)) send_wire (.clk(clk), .enable(enable), .in(sent), .out(send));

  // Whether each group of six bits has one set.
  function [10:0] truths(input [62:0] magnitude);
    reg [65:0] padded;
    integer group;
    begin
      padded = {3'd0, magnitude};
      for (group = 0; group < 11; group = group + 1) truths[group] = |padded[6*group+:6];
    end
  endfunction

  generate
    if (FLAG_WORDS > 0) begin : flags
      // Any value but a zero is true. Finding that out takes a cycle, which the condition has to spare: the operator
      // only stores it.
      reg [1:0] source_4, source_5;
      reg stores_5 = 1'b0;
      reg [10:0] truths_6;
      reg reads_latest_6;
      wire reads_latest_5, latest, stored;
      wire [10:0] truths_5 = source_5 == SEND ? truths(sent[62:0]) : source_5 == RESULT ? truths(result[62:0]) :
          source_5 == PLANE0 ? truths(receive0[62:0]) : truths(receive1[62:0]);
      always @(posedge clk)
        if (enable) begin
          {source_4, source_5, stores_5} <= {source_flag_3[1:0], source_4, stores_4[2] && !loads_data};
          truths_6 <= loads_data ? {10'd0, load_data[0]} : truths_5;
          reads_latest_6 <= reads_latest_5;
        end
      rotating_memory #(.WIDTH(1), .DEPTH(FLAG_WORDS), .LAG(1), .IMAGE({IMAGES, "_flag.hex"}), .PRELOAD(PRELOAD)) memory (
          .clk(clk), .enable(enable), .restart(restart_2), .rotating_words(limits_3[2*LIMIT_BITS+:FLAG_BITS+1]), .ends_period(ends_period_3),
          .named_read(read_flag_3), .named_write(write_flag_3), .writes_1(loads_data ? load[4] : stores_5), .loads_1(loads_data),
          .load_address_1(load_address[FLAG_BITS-1:0]), .write_data_2(|truths_6),
          .reads_latest_1(reads_latest_5), .latest_2(latest), .stored_2(stored));
      assign condition = reads_latest_6 ? latest : stored;
    end else begin : no_flags
      wire unused_fields = &{stores_4[2], read_flag_3, write_flag_3};
      assign condition = 1'b0;
    end
  endgenerate
endmodule
