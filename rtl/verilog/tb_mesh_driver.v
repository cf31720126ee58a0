// For test benches: the host of a mesh. It loads a program if asked, follows vectors/host.txt, and judges the runs.
//
// A line of that file is `write PORT ADDRESS VALUE`, `read PORT ADDRESS VALUE` or `run CYCLES`, with addresses and
// values in hexadecimal. Neighbouring lines for different ports share a cycle. A run may also be cut short with
// `start`, `wait CYCLES` and `reset`, and `load` writes all images again. `finish CYCLES` ends a run that `start` began,
// for inputs that are written in between. With +dram_stalls, a run may take longer than its CYCLES.
module tb_mesh_driver #(
    parameter PORTS      = 1,
    parameter LOAD_WIDTH = 96
) (
    output wire                  clk,
    output wire                  reset,
    output reg                   start,
    input  wire                  busy,
    input  wire                  done,
    output wire                  load_valid,
    output wire [          15:0] load_memory,
    output wire [          23:0] load_address,
    output wire [LOAD_WIDTH-1:0] load_data,
    output reg  [     PORTS-1:0] host_valid,
    output reg  [     PORTS-1:0] host_write,
    output reg  [  41*PORTS-1:0] host_address,
    output reg  [  64*PORTS-1:0] host_value,
    input  wire [          63:0] dram_words,
    input  wire                  dram_error,
    input  wire [     PORTS-1:0] read_valid,
    input  wire [  64*PORTS-1:0] read_value
);
  localparam READ_CYCLES = 9, REPORTED_FAULTS = 5;

  wire [8191:0] unused_folder;
  tb_loader #(.LOAD_WIDTH(LOAD_WIDTH)) loader (
      .clk(clk), .reset(reset), .load_valid(load_valid), .load_memory(load_memory), .load_address(load_address),
      .load_data(load_data), .folder(unused_folder));

  // A read carries the value to expect on the lines that a write would use.
  reg [READ_CYCLES*PORTS-1:0] asked = 0;
  always @(posedge clk) asked <= {asked[(READ_CYCLES-1)*PORTS-1:0], host_valid & ~host_write};
  wire [PORTS-1:0] due = asked[READ_CYCLES*PORTS-1-:PORTS];
  wire [41*PORTS-1:0] due_address;
  wire [64*PORTS-1:0] due_value;
  delay_line #(.WIDTH(105 * PORTS), .CYCLES(READ_CYCLES)) expectations (
      .clk(clk), .enable(1'b1), .in({host_address, host_value}), .out({due_address, due_value}));

  function same_value(input [63:0] left, input [63:0] right);
    same_value = left === right || (left[62:0] > {11'h7ff, 52'd0} && right[62:0] > {11'h7ff, 52'd0}) === 1'b1;
  endfunction

  // Passes one cycle, and checks every output in it.
  reg [31:0] compared, mismatches, elapsed;
  integer lane;
  task step;
    begin
      @(negedge clk) {start, host_valid} = 0;
      elapsed = elapsed + 1;
      if (^{busy, done, read_valid, read_value} === 1'bx || (busy && done) || dram_error) mismatches = mismatches + 1;
      for (lane = 0; lane < PORTS; lane = lane + 1) begin
        if (read_valid[lane]) compared = compared + 1;
        if (read_valid[lane] !== due[lane] || (due[lane] && !same_value(read_value[64*lane+:64], due_value[64*lane+:64]))) begin
          if (mismatches < REPORTED_FAULTS)
            $display("port %0d: address %h reads %h; expected %h", lane, due_address[41*lane+:41],
                     read_value[64*lane+:64], due_value[64*lane+:64]);
          mismatches = mismatches + 1;
        end
      end
    end
  endtask

  integer file, port;
  reg [40:0] address;
  reg [63:0] value;
  task move_word(input writes);
    begin
      if ($fscanf(file, "%d %h %h", port, address, value) != 3 || port < 0 || port >= PORTS)
        $fatal(1, "vectors/host.txt has a broken line, or is for more ports");
      if (host_valid[port]) step;
      {host_valid[port], host_write[port]} = {1'b1, writes};
      {host_address[41*port+:41], host_value[64*port+:64]} = {address, value};
    end
  endtask

  task read_cycles(output [31:0] count);
    if ($fscanf(file, "%d", count) != 1) $fatal(1, "vectors/host.txt has a line without its cycles");
  endtask

  task pulse_start;
    begin
      if (host_valid != 0) step;
      start = 1'b1;
      step;
      elapsed = 0;
    end
  endtask

  reg [31:0] cycles, expected_cycles, pause, stalls;
  task finish_run;
    begin
      read_cycles(expected_cycles);
      while (done !== 1'b1 && elapsed < (2 + 4 * stalls) * expected_cycles + 100) begin
        if (!busy) mismatches = mismatches + 1;
        step;
      end
      cycles = elapsed;
    end
  endtask

  reg [63:0] action;
  initial begin
    {start, host_valid, host_write, host_address, host_value, compared, mismatches, cycles, expected_cycles} = 0;
    if (!$value$plusargs("dram_stalls=%d", stalls)) stalls = 0;
    loader.prepare;
    loader.open_file("vectors/host.txt", file);
    // It stops at a run of the wrong length, so that the verdict shows that run.
    while ((stalls != 0 || cycles == expected_cycles) && $fscanf(file, "%s", action) == 1) begin
      if (action == "run") begin
        pulse_start;
        finish_run;
      end else if (action == "finish") finish_run;
      else if (action == "write" || action == "read") move_word(action == "write");
      else if (action == "start") pulse_start;
      else if (action == "reset") loader.hold_reset(4);
      else if (action == "load") loader.load_images;
      else if (action == "wait") begin
        read_cycles(pause);
        repeat (pause) step;
      end else $fatal(1, "vectors/host.txt has the unknown action %0s", action);
    end
    repeat (READ_CYCLES) step;
    if (file == 0 || expected_cycles == 0) $fatal(1, "vectors/host.txt has no run");

    $display("cycles=%0d expected=%0d compared=%0d mismatches=%0d", cycles, expected_cycles, compared, mismatches);
    $display("dram_words=%0d", dram_words);
    if (mismatches != 0 || (stalls == 0 && cycles != expected_cycles)) $fatal(1, "FAIL");
    $display("PASS");
    $finish;
  end
endmodule
