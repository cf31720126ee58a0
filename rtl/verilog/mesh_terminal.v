// Where the control's orders and a host port's requests end: one PE's own registers for them.
module mesh_terminal #(
    parameter LOAD_WIDTH   = 96,
    parameter ADDRESS_BITS = 24
) (
    input  wire                    clk,
    // Its numbers are ports, so that all PEs are one module to the tools.
    input  wire [             9:0] pe,
    input  wire [            15:0] stream_memory,
    input  wire [ LOAD_WIDTH+42:0] order,
    input  wire [           106:0] request,
    output wire                    clear,          // empties pipelines and queues, after a reset and at a start
    output wire                    restart,
    output reg                     run,
    output wire [             4:0] loads,          // from bit 0: instructions, length, results, received and stream
    output wire                    writes,
    output wire                    reads,
    output wire [             1:0] memory,
    output wire [ADDRESS_BITS-1:0] address,        // of a load, a write or a read
    output wire [  LOAD_WIDTH-1:0] data
);
  wire clears, starts, load_valid, host_writes, host_reads;
  wire [1:0] host_memory;
  wire [15:0] load_memory, host_pe;
  wire [23:0] load_address;
  wire [22:0] host_word;
  wire [LOAD_WIDTH-1:0] load_data;
  wire [63:0] host_value;
  assign {load_data, load_address, load_memory, load_valid, starts, clears} = order;
  assign {host_value, host_pe, host_memory, host_word, host_reads, host_writes} = request;

  wire [4:0] next_loads = {5{load_valid}} & {load_memory == stream_memory, {4{load_memory[15:2] == {4'd0, pe}}} & (4'd1 << load_memory[1:0])};
  wire [1:0] next_asks = {2{host_pe == {6'd0, pe}}} & {host_reads, host_writes};
  wire [23:0] next_address = load_valid ? load_address : {1'b0, host_word};
  wire [LOAD_WIDTH-1:0] next_data = {load_data[LOAD_WIDTH-1:64], load_valid ? load_data[63:0] : host_value};
  wire unused_address = &next_address;
  local_register #(.WIDTH(LOAD_WIDTH + ADDRESS_BITS + 11)) held (
      .clk(clk), .enable(1'b1), .in({next_data, next_address[ADDRESS_BITS-1:0], host_memory, next_asks, next_loads, starts, clears}),
      .out({data, address, memory, reads, writes, loads, restart, clear}));

  // The run bit belongs with the tags in the memories, so a reset leaves it alone too.
  initial run = 1'b0;
  always @(posedge clk) run <= restart ? !run : run && !load_valid;
endmodule
