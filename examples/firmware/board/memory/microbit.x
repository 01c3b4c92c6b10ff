MEMORY
{
  /* The last 8K of the 256K are left for data, such as the logger's store. */
  FLASH : ORIGIN = 0x00000000, LENGTH = 248K
  RAM   : ORIGIN = 0x20000000, LENGTH = 16K
}
