// Runs the state machine: it gives each of a state's commands at its time, and picks the successor.
module chip_sequencer #(
    parameter TABLE_WORDS = 32
) (
    input  wire        clk,
    input  wire        reset,
    input  wire        next_enable,
    // The host, whose signals come only while the chip is idle, but for `pause`.
    input  wire        start,
    input  wire        pause,
    input  wire        sets_state,
    input  wire [15:0] given_state,
    output reg  [15:0] state,
    output wire        busy,
    output wire        stalled,
    output reg  [ 4:0] stopped_by,   // from bit 0: done, no convergence, bad pivot, alarm, pause
    // The units. `starts` has a bit for each.
    output reg  [ 4:0] starts,
    output reg  [23:0] task_number,
    input  wire        is_mesh_busy,
    input  wire        has_output_room,
    output wire        enters,
    input  wire [15:0] branch,
    // From bit 0: states, successors, commands.
    input  wire [ 2:0] load,
    input  wire [27:0] load_address,
    input  wire [63:0] load_data
);
  localparam BITS = TABLE_WORDS > 1 ? $clog2(TABLE_WORDS) : 1;
  wire enable;
  local_register own_enable (.clk(clk), .enable(1'b1), .in(next_enable), .out(enable));

  // One bit of these is high, or none while the chip is idle. A table's word is in its register two ticks after its address.
  reg [3:0] entering;
  reg is_running;
  reg [3:1] leaving;
  reg is_busy;
  assign busy = is_busy;
  assign enters = entering[1];
  // No timing outlives a state, so a wait between two states leaves the cycle count as it is.
  assign stalled = entering[0] && !has_output_room;

  wire [2*BITS+15:0] state_word;
  reg [BITS-1:0] first_command, first_successor, successor;
  reg [15:0] command_count;
  program_memory #(.WIDTH(2 * BITS + 16), .DEPTH(TABLE_WORDS)) states (
      .clk(clk), .enable(enable), .address(state[BITS-1:0]), .word(state_word),
      .load(load[0]), .load_address(load_address[BITS-1:0]), .load_data({load_data[32+:BITS], load_data[31:16], load_data[BITS-1:0]}));

  wire [16:0] successor_word;
  reg exits;
  reg [15:0] target;
  program_memory #(.WIDTH(17), .DEPTH(TABLE_WORDS)) successors (
      .clk(clk), .enable(enable), .address(successor), .word(successor_word),
      .load(load[1]), .load_address(load_address[BITS-1:0]), .load_data(load_data[16:0]));

  wire [55:0] command_word;
  reg [BITS-1:0] following;
  reg [2:0] unit;
  reg awaits_mesh;
  reg [23:0] next_task;
  reg [27:0] ticks;
  program_memory #(.WIDTH(56), .DEPTH(TABLE_WORDS)) commands (
      .clk(clk), .enable(enable), .address(entering[2] ? first_command : following), .word(command_word),
      .load(load[2]), .load_address(load_address[BITS-1:0]), .load_data(load_data[55:0]));
  wire unused_bits = &{branch, load_address, load_data};

  reg [27:0] ticks_left;
  reg [15:0] commands_left;
  reg is_due, has_command, pausing;
  wire issues = is_running && is_due && has_command && !(awaits_mesh && is_mesh_busy);
  wire ends = is_running && is_due && !has_command;
  always @(posedge clk) begin
    if (enable) begin
      {first_successor, command_count, first_command} <= state_word;
      {ticks, next_task, awaits_mesh, unit} <= command_word;
      {exits, target} <= successor_word;
      successor <= first_successor + branch[BITS-1:0];

      entering <= {entering[2:1], entering[0] && has_output_room, stalled || leaving[3] && !exits && !pausing};
      is_running <= entering[3] || is_running && !ends;
      leaving <= {leaving[2:1], ends};
      if (leaving[3] && exits) stopped_by[3:0] <= 4'd1 << target[1:0];
      if (leaving[3] && !exits) {stopped_by[4], state} <= {pausing, target};
      if (leaving[3]) is_busy <= !exits && !pausing;

      {starts, task_number} <= {issues ? 5'd1 << unit : 5'd0, next_task};
      ticks_left <= issues ? ticks : ticks_left - 1'b1;
      is_due <= !is_running || (is_due ? !issues : ticks_left == 2);
      has_command <= commands_left != 0;
      if (issues) {following, commands_left} <= {following + 1'b1, commands_left - 1'b1};
      if (entering[2]) {following, commands_left} <= {first_command, command_count};
    end
    if (sets_state) state <= given_state;
    pausing <= pause || (pausing && is_busy);
    if (start) {entering[0], is_busy, stopped_by} <= {2'b11, 5'd0};
    if (reset) {entering, is_running, leaving, is_busy, stopped_by, state, pausing, starts} <= 0;
  end
endmodule
