// One of an instruction's three reads, from the memories' address (_1) over their outputs (_4) to the operand register (_5).
// Every stage watches the write ports, so an instruction that waits for a word never reads it again.
module mesh_operand #(
    parameter WORD_BITS = 10
) (
    input  wire                   clk,
    input  wire                   clear,
    input  wire                   advance,
    input  wire                   run,
    // What is asked for, from bit 0: whether it is the instruction's input, or else parity, memory and word.
    input  wire [  WORD_BITS+2:0] read_1,
    input  wire                   needed_1,
    // What the memories give, from bit 0: value, fixed, run and parity.
    input  wire [           66:0] from_results_4,
    input  wire [           66:0] from_received_4,
    input  wire [           63:0] from_inputs_4,
    input  wire                   input_present_4,
    // The write ports, from the lowest: results, received and inputs. A place is, from bit 0, a parity and a word.
    input  wire [            1:0] writes,
    input  wire [2*WORD_BITS+1:0] places,
    input  wire [            5:1] input_hits,
    input  wire [          191:0] values,
    output wire [           63:0] value_5,
    output reg                    ready_5          // it is present, or not needed
);
  localparam IS_INPUT = 0, PARITY = 1, MEMORY = 2;

  // By stage. A memory's registers cannot be written, so a newer word is caught beside them.
  wire [WORD_BITS+2:0] reads[1:5];
  wire [63:0] caught_values[1:5];
  wire [5:1] needed, hits, parities_match;
  assign {reads[1], needed[1], caught_values[1]} = {read_1, needed_1, 64'd0};

  reg [4:2] caught, caught_matches;
  wire [63:0] value_4;
  mesh_choice stored (
      .select(caught[4] ? 2'd3 : reads[4][IS_INPUT] ? 2'd2 : {1'b0, reads[4][MEMORY]}),
      .values({caught_values[4], from_inputs_4, from_received_4[63:0], from_results_4[63:0]}), .value(value_4));
  wire [2:0] tag_4 = reads[4][MEMORY] ? from_received_4[66:64] : from_results_4[66:64];
  wire stored_present_4 = reads[4][IS_INPUT] ? input_present_4 : tag_4[0] || tag_4[2:1] == {reads[4][PARITY], run};
  wire present_4 = caught[4] ? caught_matches[4] : stored_present_4;

  genvar stage, port;
  generate
    for (stage = 1; stage <= 5; stage = stage + 1) begin : stages
      wire [WORD_BITS+2:0] read = reads[stage];
      wire [1:0] port_hits;
      for (port = 0; port < 2; port = port + 1) begin : ports
        mesh_match #(.BITS(WORD_BITS)) match (
            .writes(writes[port]), .written(places[(WORD_BITS+1)*port+1+:WORD_BITS]), .word(read[3+:WORD_BITS]), .hit(port_hits[port]));
      end
      assign hits[stage] = needed[stage] && (read[IS_INPUT] ? input_hits[stage] : port_hits[read[MEMORY]]);
      assign parities_match[stage] = read[IS_INPUT] || (read[MEMORY] ? places[WORD_BITS+1] : places[0]) == read[PARITY];

      if (stage > 1) begin : held
        reg [WORD_BITS+2:0] own_read;
        reg own_need;
        reg [63:0] value;
        // The first stage to hold a value has nothing to pass on, and takes the port's in any case.
        wire passes = stage > 2 && advance && !hits[stage-1];
        wire is_input = advance ? reads[stage-1][IS_INPUT] : read[IS_INPUT];
        wire memory = advance ? reads[stage-1][MEMORY] : read[MEMORY];
        wire [63:0] passed = stage == 5 ? value_4 : caught_values[stage-1];
        wire [63:0] next_value;
        mesh_choice source (.select(passes ? 2'd3 : is_input ? 2'd2 : {1'b0, memory}), .values({passed, values}), .value(next_value));
        always @(posedge clk) begin
          own_need <= !clear && (advance ? needed[stage-1] : own_need);
          if (advance) own_read <= reads[stage-1];
          if (advance || hits[stage]) value <= next_value;
        end
        assign {reads[stage], needed[stage], caught_values[stage]} = {own_read, own_need, value};
      end
    end
  endgenerate
  assign value_5 = caught_values[5];

  always @(posedge clk) begin
    caught <= advance ? hits[3:1] | {caught[3:2], 1'b0} : hits[4:2] | caught;
    caught_matches <= advance ? (hits[3:1] & parities_match[3:1]) | (~hits[3:1] & {caught_matches[3:2], 1'b0}) :
        (hits[4:2] & parities_match[4:2]) | (~hits[4:2] & caught_matches);
    if (clear) ready_5 <= 1'b1;
    else if (advance) ready_5 <= !needed[4] || (hits[4] ? parities_match[4] : present_4);
    else if (hits[5]) ready_5 <= parities_match[5];
  end
endmodule
