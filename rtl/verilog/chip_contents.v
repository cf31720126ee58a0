// The registers through which the host or a script fills the chip, and the host reads its words. An access is checked
// for four cycles and then carried out. Further values of a run for LOAD_DATA or MEMORY_DATA need no wait, since the
// check has found where their memory ends.
module chip_contents #(
    parameter [           31:0] VERSION         = 2,
    parameter [           31:0] MACHINE         = 0,
    parameter [           31:0] STATES          = 32,
    parameter                   LOAD_WIDTH      = 96,
    parameter                   ADDRESS_BITS    = 10,
    // For `chip_range`. A load's position has its memory's number from bit 32.
    parameter                   MEMORIES        = 1,
    parameter [48*MEMORIES-1:0] MEMORY_FIRSTS   = 0,
    parameter [32*MEMORIES-1:0] MEMORY_DEPTHS   = 1,
    parameter                   STORES          = 1,
    parameter [  32*STORES-1:0] STORE_FIRSTS    = 0,
    parameter [  32*STORES-1:0] STORE_DEPTHS    = 1,
    parameter [           31:0] FIRST_MESH_WORD = 512  // the mesh counts the inputs that it is given, so they are only read
) (
    input  wire                    clk,
    input  wire                    reset,
    // The host.
    input  wire                    host_offers,
    input  wire                    is_read,
    input  wire [             7:0] access_offset,
    input  wire [            31:0] write_data,
    output reg                     ends,
    output reg                     refuses,
    // A script.
    input  wire                    is_loading,
    input  wire                    has_failed,
    input  wire                    script_offers,
    input  wire [             7:0] script_offset,
    input  wire [            31:0] script_value,
    input  wire                    follows,
    output reg                     is_free,
    // What the host reads.
    output reg  [            19:0] load_target,
    output reg  [            24:0] next_load,
    output reg  [            31:0] next_word,
    output reg  [            31:0] fetched_half,
    // The sequencer.
    output reg                     sets_state,
    output reg  [            15:0] given_state,
    output reg                     has_solve,
    // The load bus.
    output reg                     load_valid,
    output wire [            15:0] load_memory,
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
  localparam [7:0] VERSION_OFFSET = 8'h04, MACHINE_OFFSET = 8'h08, STATE = 8'h14, SOLVE = 8'h18;
  localparam [7:0] LOAD_MEMORY = 8'h20, LOAD_ADDRESS = 8'h24, LOAD_DATA = 8'h28, MEMORY_ADDRESS = 8'h2c, MEMORY_DATA = 8'h30;
  localparam LIMBS = LOAD_WIDTH / 32;

  reg [7:0] offset;
  reg [31:0] value;
  reg [4:1] checking;
  reg reads, acts, is_allowed;
  reg is_state, is_solve, is_load_memory, is_load_address, is_load_data, is_memory_address, is_memory_data;
  wire takes = is_free && (host_offers || script_offers);
  wire hurries = is_loading && !has_failed && follows && (is_load_data || is_memory_data);
  always @(posedge clk) begin
    if (is_free) {offset, value} <= is_loading ? {script_offset, script_value} : {access_offset, write_data};
    if (takes) reads <= !is_loading && is_read;
    {checking, acts} <= {checking[3:1], takes && !hurries, checking[4] || takes && hurries};
    is_free <= is_free ? !takes || hurries : checking[4];
    if (checking[1]) begin
      {is_state, is_solve, is_load_memory} <= {offset == STATE, offset == SOLVE, offset == LOAD_MEMORY};
      {is_load_address, is_load_data} <= {offset == LOAD_ADDRESS, offset == LOAD_DATA};
      {is_memory_address, is_memory_data} <= {offset == MEMORY_ADDRESS, offset == MEMORY_DATA};
    end
    if (reset) {checking, acts, is_free} <= 1;
  end

  // The checks.
  reg [47:0] load_position;
  reg [31:0] word_position;
  reg is_known, is_state_within, has_limbs, is_writable;
  wire [23:0] last_load, last_word;
  wire is_load_within, is_word_within;
  chip_range #(.MEMORIES(MEMORIES), .BITS(48), .FIRSTS(MEMORY_FIRSTS), .DEPTHS(MEMORY_DEPTHS)) memories (
      .clk(clk), .position(load_position), .last_2(last_load), .is_within_2(is_load_within));
  chip_range #(.MEMORIES(STORES), .BITS(32), .FIRSTS(STORE_FIRSTS), .DEPTHS(STORE_DEPTHS)) stores (
      .clk(clk), .position(word_position), .last_2(last_word), .is_within_2(is_word_within));
  always @(posedge clk) begin
    if (checking[1]) begin
      load_position <= offset == LOAD_MEMORY ? {value[15:0], 32'd0} : {load_memory, offset == LOAD_ADDRESS ? value : {7'd0, next_load}};
      word_position <= offset == MEMORY_ADDRESS ? value : next_word;
    end
    // A script names the map and the design that it was made for.
    is_known <= offset == VERSION_OFFSET && value == VERSION || offset == MACHINE_OFFSET && value == MACHINE;
    is_state_within <= value < STATES;
    has_limbs <= value[31:20] == 0 && value[19:16] != 0 && {1'b0, value[19:16]} <= LIMBS[4:0];
    is_writable <= reads || word_position < FIRST_MESH_WORD;
  end

  reg [3:0] limb;
  reg ends_word, is_high, is_fetching;
  wire does = acts && is_allowed;
  wire takes_limb = does && is_load_data, takes_half = does && is_memory_data && !reads;
  wire has_fetched = is_fetching && memory_answers;
  assign load_memory = load_target[15:0];
  always @(posedge clk) begin
    if (takes_limb && ends_word) is_allowed <= next_load[23:0] != last_load;
    if (takes_half && is_high) is_allowed <= next_word[23:0] != last_word;
    if (checking[4])
      is_allowed <= !(is_loading && has_failed) && (is_known || is_solve || is_state && is_state_within ||
          is_load_within && (is_load_memory && has_limbs || is_load_address || is_load_data) ||
          is_word_within && (is_memory_address || is_memory_data && is_writable));
    {ends, refuses} <= {acts && !(reads && is_allowed) || has_fetched, acts && !is_allowed};
    {sets_state, given_state} <= {does && is_state, value[15:0]};
    if (does && is_solve) has_solve <= value[0];

    {load_valid, load_address} <= {takes_limb && ends_word, 3'd0, next_load};
    if (checking[4]) ends_word <= limb + 1'b1 == load_target[19:16];
    if (takes_limb) {limb, ends_word} <= ends_word ? {4'd0, load_target[19:16] == 1} : {limb + 1'b1, limb + 4'd2 == load_target[19:16]};
    if (takes_limb && ends_word) next_load <= next_load + 1'b1;
    if (does && is_load_memory) {limb, load_target} <= {4'd0, value[19:0]};
    if (does && is_load_address) {limb, next_load} <= {4'd0, value[24:0]};

    {memory_reads, memory_writes, memory_address} <= {does && reads, takes_half && is_high, next_word[ADDRESS_BITS-1:0]};
    is_fetching <= memory_reads || is_fetching && !memory_answers;
    fetched_half <= is_high ? memory_answer[63:32] : memory_answer[31:0];
    if (takes_half) memory_value <= {value, memory_value[63:32]};
    if (takes_half || has_fetched) {next_word, is_high} <= {next_word, is_high} + 1'b1;
    if (does && is_memory_address) {next_word, is_high} <= {value, 1'b0};

    if (reset) {has_solve, limb, load_target, next_load, is_fetching, next_word, is_high} <= 0;
  end

  genvar index;
  generate
    for (index = 0; index < LIMBS; index = index + 1) begin : load_limbs
      always @(posedge clk) if (takes_limb && limb == index) load_data[32*index+:32] <= value;
    end
  endgenerate
endmodule
