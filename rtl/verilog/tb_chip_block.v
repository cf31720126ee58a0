// For test benches: reads blocks from a binary file. A block is a 32-bit count and that many 64-bit words, each with its
// lowest byte first.
module tb_chip_block;
  integer file = 0;
  reg [31:0] left = 0;
  reg [63:0] word;

  /* verilator lint_off BLKSEQ */
  task take(input integer bytes);
    integer handle, at, found;
    begin
      {handle, word} = {file, 64'd0};
      for (at = 0; at < bytes; at = at + 1) begin
        found = $fgetc(handle);
        if (handle == 0 || found < 0) $fatal(1, "a block that the script names is cut short");
        word[8*at+:8] = found[7:0];
      end
    end
  endtask

  // The file is opened with its first block, since a script may have none.
  task seek(input [8191:0] path, input [31:0] offset);
    integer handle;
    begin
      if (file == 0) file = $fopen(path, "rb");
      handle = file;
      if (handle == 0) $fatal(1, "cannot open %0s", path);
      if ($fseek(handle, offset, 0) != 0) $fatal(1, "%0s has no byte %0d", path, offset);
      take(4);
      left = word[31:0];
    end
  endtask

  task next;
    begin
      take(8);
      left = left - 1;
    end
  endtask
  /* verilator lint_on BLKSEQ */
endmodule
