// The registers that the host sees. The exported README and C header give the map.
module chip_registers #(
    parameter [31:0] MACHINE      = 0,
    parameter        LOAD_WIDTH   = 96,
    parameter        ADDRESS_BITS = 10
) (
    input  wire                    clk,
    input  wire                    reset,
    // The bus.
    input  wire                    writes,
    input  wire [             7:0] write_address,
    input  wire [            31:0] write_data,
    input  wire                    is_whole,
    output wire                    write_refused,
    input  wire                    reads,
    input  wire [             7:0] read_address,
    output wire                    answered,
    output reg                     read_refused,
    output reg  [            31:0] answer,
    // The sequencer.
    output wire                    start,
    output wire                    pause,
    output wire                    sets_state,
    output reg                     has_solve,
    input  wire [            15:0] state,
    input  wire                    busy,
    input  wire [             4:0] stopped_by,
    input  wire                    is_streaming,
    // What is counted. From bit 0 of `events`: cycles, stalls, and each unit's busy cycles.
    input  wire                    ends_point,
    input  wire [             6:0] events,
    // The load bus.
    output reg                     load_valid,
    output reg  [            15:0] load_memory,
    output reg  [            27:0] load_address,
    output reg  [  LOAD_WIDTH-1:0] load_data,
    // The scalars, the banks and the mesh, through the first lane.
    output reg                     memory_reads,
    output reg                     memory_writes,
    output reg  [ADDRESS_BITS-1:0] memory_address,
    output reg  [            63:0] memory_value,
    input  wire                    memory_answers,
    input  wire [            63:0] memory_answer
);
  localparam [7:0] ID = 8'h00, VERSION = 8'h04, MACHINE_HASH = 8'h08, CONTROL = 8'h0c, STATUS = 8'h10, STATE = 8'h14;
  localparam [7:0] SOLVE = 8'h18, POINTS = 8'h1c, LOAD_MEMORY = 8'h20, LOAD_ADDRESS = 8'h24, LOAD_DATA = 8'h28;
  localparam [7:0] MEMORY_ADDRESS = 8'h2c, MEMORY_DATA = 8'h30, COUNTERS = 8'h40;
  localparam [31:0] PAUSE_ALONE = 32'd2;
  localparam EVENTS = 7;

  reg is_writable;
  always @*
    case (write_address)
      CONTROL: is_writable = !busy || write_data == PAUSE_ALONE;
      STATE, SOLVE, LOAD_MEMORY, LOAD_ADDRESS, LOAD_DATA, MEMORY_ADDRESS, MEMORY_DATA: is_writable = !busy;
      default: is_writable = 1'b0;
    endcase
  assign write_refused = !(is_writable && is_whole);
  wire takes = writes && !write_refused;
  wire clear;
  assign {clear, pause, start} = takes && write_address == CONTROL ? write_data[2:0] : 3'd0;
  assign sets_state = takes && write_address == STATE;

  // Loading.
  reg [3:0] limbs, limb;
  wire takes_limb = takes && write_address == LOAD_DATA;
  wire ends_word = limb + 1'b1 == limbs;
  always @(posedge clk) begin
    load_valid <= takes_limb && ends_word;
    if (takes_limb) limb <= ends_word ? 4'd0 : limb + 1'b1;
    if (load_valid) load_address <= load_address + 1'b1;
    if (takes && write_address == LOAD_MEMORY) {limb, limbs, load_memory} <= {4'd0, write_data[19:0]};
    if (takes && write_address == LOAD_ADDRESS) {limb, load_address} <= {4'd0, write_data[27:0]};
    if (takes && write_address == SOLVE) has_solve <= write_data[0];
    if (reset) {load_valid, limb, limbs, load_memory, load_address, has_solve} <= 0;
  end
  genvar index;
  generate
    for (index = 0; index < LOAD_WIDTH / 32; index = index + 1) begin : load_limbs
      always @(posedge clk) if (takes_limb && limb == index) load_data[32*index+:32] <= write_data;
    end
  endgenerate

  // The vectors' words.
  reg [31:0] word_address, fetched_half;
  reg is_fetching, has_fetched, is_high;
  wire fetches = reads && read_address == MEMORY_DATA && !busy;
  wire takes_half = takes && write_address == MEMORY_DATA;
  assign answered = !fetches || has_fetched;
  always @(posedge clk) begin
    {memory_reads, memory_writes, memory_address} <= {fetches && !is_fetching && !has_fetched, takes_half && is_high, word_address[ADDRESS_BITS-1:0]};
    {is_fetching, has_fetched} <= {fetches && !has_fetched, is_fetching && memory_answers};
    fetched_half <= is_high ? memory_answer[63:32] : memory_answer[31:0];
    if (takes_half) memory_value <= {write_data, memory_value[63:32]};
    if (takes_half || has_fetched) {word_address, is_high} <= {word_address, is_high} + 1'b1;
    if (takes && write_address == MEMORY_ADDRESS) {word_address, is_high} <= {write_data, 1'b0};
    if (reset) {memory_reads, memory_writes, is_fetching, has_fetched, word_address, is_high} <= 0;
  end

  // Counters.
  reg [31:0] points;
  always @(posedge clk) points <= reset || clear ? 32'd0 : points + {31'd0, ends_point};
  wire [31:0] halves[0:2*EVENTS-1];
  generate
    for (index = 0; index < EVENTS; index = index + 1) begin : counters
      reg [63:0] count;
      always @(posedge clk)
        if (reset || clear) count <= 64'd0;
        else if (events[index]) count <= count + 1'b1;
      assign {halves[2*index+1], halves[2*index]} = count;
    end
  endgenerate

  wire is_counter = read_address >= COUNTERS && read_address < COUNTERS + 8 * EVENTS && read_address[1:0] == 0;
  wire [31:0] counted = halves[read_address[5:2]];
  always @* begin
    read_refused = 1'b0;
    case (read_address)
      ID: answer = 32'h53505132;
      VERSION: answer = 32'd2;
      MACHINE_HASH: answer = MACHINE;
      CONTROL, LOAD_DATA: answer = 32'd0;
      STATUS: answer = {25'd0, is_streaming, stopped_by, busy};
      STATE: answer = {16'd0, state};
      SOLVE: answer = {31'd0, has_solve};
      POINTS: answer = points;
      LOAD_MEMORY: answer = {12'd0, limbs, load_memory};
      LOAD_ADDRESS: answer = {4'd0, load_address};
      MEMORY_ADDRESS: answer = word_address;
      MEMORY_DATA: {read_refused, answer} = {busy, fetched_half};
      default: {read_refused, answer} = {!is_counter, counted};
    endcase
  end
endmodule
